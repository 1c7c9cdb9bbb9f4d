from string import Formatter

from model import solve
from model.language.i18n import catalogue, speaking
from model.language.units import Amount
from tests.support.catalogue import source_strings


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def test_every_string_has_its_chinese_and_none_is_left_over():
    assert {source for source, chinese in catalogue("zh").items() if chinese} == set(source_strings())


def test_placeholders_agree():
    assert [
        source for source, chinese in catalogue("zh").items() if placeholders(source) != placeholders(chinese)
    ] == []


def test_large_numbers_take_wan_and_yi():
    with speaking("zh"):
        assert [str(Amount(3_015_563_000, "CNY")), str(Amount(454_077, "t"))] == ["30.16亿元", "45.41万吨"]


def test_one_result_serves_both_languages(shandong):
    result = solve(shandong, max_dismantling=6)
    with speaking("zh"):
        assert result.reasons == ["拆解中心须处理38.6万吨，但6个设施最多处理36万吨。"]
    assert result.reasons[0].startswith("Dismantling must take 385,966 t")
