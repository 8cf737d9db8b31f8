from pathlib import Path

import pytest

RULES = """[
    Function(name: "dawson", arguments: ["z"], derivatives: ["1 - 2*z*dawson(z)"]),
    Rule(
        name: "power",
        pattern: "x^m?",
        conditions: ["m != -1"],
        result: "x^(m + 1)/(m + 1)",
        derivation: "For m < 0 & m > 0, <script>alert(1)</script> costs $5.",
        examples: ["x"],
    ),
    Rule(
        name: "gaussian_50%",
        pattern: "E^(x^2)",
        result: "E^(x^2)*dawson(x)",
        derivation: "The definition.",
        examples: ["exp(x^2)"],
    ),
    Rule(
        name: "dawson",
        pattern: "x*dawson(x)",
        result: "(x - dawson(x))/2",
        derivation: "Its differential equation.",
        examples: ["x*dawson(x)"],
    ),
]"""


@pytest.fixture
def ruleset(tmp_path: Path) -> Path:
    directory = tmp_path / "mine"
    directory.mkdir()
    (directory / "ruleset.ron").write_text('Ruleset(format: 1, name: "mine", files: ["rules.ron"])')
    (directory / "rules.ron").write_text(RULES)
    return directory
