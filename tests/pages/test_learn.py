EXERCISES = {
    "market price": ("Use the market price", "only 0.4%"),
    "collecting less": ("Collect half", "227,039 t"),
    "one remanufacturer": ("Allow only one", "the place of 6 sites"),
    "capacity limit": ("Halve dismantling capacity", "from 7 to 13"),
    "better recycling": ("Remanufacture 95%", "614 t CO₂e lower"),
    "subsidy": ("Pay the subsidy", "With the subsidy it is"),
    "published plan": ("Open the paper's sites", "The paper's plan has"),
}


def test_each_exercise_is_answered_with_a_picture(visit):
    page = visit("learn")
    for question, (button, answer) in EXERCISES.items():
        page.choose("Exercise", question)
        assert answer not in page.text and not page.app.get("deck_gl_json_chart")
        page.press(button)
        assert answer in page.text and page.app.get("deck_gl_json_chart")


def test_a_link_opens_its_exercise_and_a_guess_is_marked(visit):
    page = visit("learn", collection_rate=0.5)
    assert page.chosen("Exercise") == "2. Does collecting less cost less?"
    page.set("button_group", "Guess first", -1)
    assert "The right guess was “Higher”." in page.text
    page.set("button_group", "Guess first", 1)
    assert "You guessed right." in page.text


def test_a_small_rise_may_be_guessed_as_higher(visit):
    page = visit("learn", plan="published")
    page.set("button_group", "Guess first", 1)
    assert (
        "You guessed right. The change is under 1%" in page.text and "Named plan set to “The paper's plan”" in page.text
    )


def test_an_exercise_saves_the_levers_that_it_replaces(visit):
    page = visit("learn", freight_rate=0.9)
    page.choose("Exercise", "collecting less")
    page.press("Collect half")
    assert "saved as “My earlier settings”" in page.text
    page.choose("Exercise", "market price")
    page.press("Use the market price")
    assert [saved.freight_rate for saved in page.visitor.workspace.saved_scenarios.values()] == [0.9]
