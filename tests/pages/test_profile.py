"""The page that `ionpilot profile` writes."""


def test_it_names_a_stall_and_the_budget_that_it_broke(lab, browser):
    out = lab.folder / "profile"
    lab.ionpilot(
        *("profile", "--minutes=0.1", "--set=sample.generated_proteins=8"),
        *("--one-rate", "--rate=100", "--seconds=0.4", "--stall=decode=400"),
        *("--budget=misses=0", "--out", out),
    ).output(1)
    browser.open(out / "profile.html")
    assert browser.texts(".verdict h3") == ["The daemon failed this load"]
    assert "Over budget: misses=0" in browser.texts(".verdict li")[0]
    assert any(text.endswith("extra time in: decode") for text in browser.texts("h3"))
