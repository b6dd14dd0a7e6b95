"""What every rule must have."""

import re

from support import ROOT


def test_each_rule_has_a_docstring_named_files_and_a_script_of_its_own():
    text = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    rules = dict(re.findall(r"^rule (\w+):\n((?:    .*\n)+)", text, re.M))
    del rules["mark_records"]  # it does nothing
    scripts = []
    for name, body in rules.items():
        assert body.startswith('    """'), name
        for files in re.findall(r"^    (?:in|out)put:\n((?:        .*\n)+)", body, re.M):
            assert all(re.match(r" {8}(\w+=| |\)|#)", line) for line in files.splitlines()), name
        scripts += re.findall(r'"\.\./scripts/(.*)"', body)
        is_named_by_content = re.search(r'output:\n.*"results/inputs/', body)
        assert is_named_by_content or f'receipt=receipt("{name}")' in body, name
        assert re.search(rf'code=(host.code\(\s*"{scripts[-1]}"|lambda)', body), name
        assert '"../envs/dendrowave.yaml"' in body, name
        assert ("runtime=" in body) != ("localrule: True" in body) == ("local_jobs=1" in body), name
    for name, body in re.findall(r"^use rule \w+ as (\w+) with:\n((?:    .*\n)+)", text, re.M):
        assert "resources:" not in body or ("runtime=" in body) != ("localrule: True" in body), name
        assert "output:" not in body or f'receipt=receipt("{name}")' in body, name
    folder = ROOT / "workflow/scripts"
    assert sorted(scripts) == sorted(str(path.relative_to(folder)) for path in folder.rglob("*.py"))
