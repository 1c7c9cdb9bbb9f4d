def test_material_prices_move_the_fee(visit):
    page = visit("who_pays")
    assert "86 CNY a module" in page.heading and "Proven best" in page.text
    page.set("slider", "Material prices", page.widget("slider", "Material prices").min)
    assert "27 CNY a module" in page.heading
