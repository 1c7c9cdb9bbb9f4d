EXERCISES = {
    "Use the market price": "only 0.4%",
    "Collect half": "227,039 t",
    "Allow only one": "in place of 6 sites",
    "Halve dismantling capacity": "from 7 to 13",
    "Remanufacture 95%": "-614 t",
    "Open the paper's sites": "plan with 13",
}


def test_each_exercise_is_answered(visit):
    page = visit("learn")
    for button, answer in EXERCISES.items():
        assert answer not in page.text
        page.press(button)
        assert answer in page.text
