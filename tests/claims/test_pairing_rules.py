"""The rules that pair ports with variables, one at a time. `test_ports.py` has them as the commands apply them."""

import warnings

import pytest

from pqecheck.errors import InputError
from pqecheck.formats.forms.graph import Graph
from pqecheck.formats.forms.ports import Variables, numbers_in, paired, prefix_of, root_of
from pqecheck.formats.maps import Words
from pqecheck.formats.names import namings_in
from pqecheck.limits import DEFAULT_LIMITS

pytestmark = pytest.mark.soundness


def pairing(ports, comments="", form="aiger", unused=0, own=(), **other):
    """The literal of each port, the rule, and the warnings. Port n is on line n, and the last few may be unused."""
    graph = Graph("f", form, False, DEFAULT_LIMITS)
    for line, port in enumerate(ports, 1):
        graph.input(*((None, port) if isinstance(port, int) else (port, None)), line)
    variables = Variables(namings_in(dict(enumerate(comments.encode().split(b";")))), Words({}), 5, **other)
    with warnings.catch_warnings(record=True, action="always") as caught:
        literals, rule = paired(graph, graph.inputs, graph.inputs[: len(ports) - unused], variables, own)
    return [literals.get(port.edge) for port in graph.inputs], rule, [str(x.message) for x in caught]


@pytest.mark.parametrize(
    ("ports", "options", "literals", "rule"),
    [
        ([], {}, [], "by number"),
        ([3, 1], {"form": "nnf", "orders": [[1, 2]]}, [3, 1], "by number"),
        ([3, "a"], {"form": "pysat", "comments": "c 2 a"}, [3, 2], "by name"),
        ([3, "v2"], {"form": "pysat"}, [3, 2], "by number, as in 'v2'"),
        ([3, "v2"], {"form": "pysat", "unused": 1}, [3, None], "by number"),
        (["v1", "v2"], {"comments": "c 2 v1;c 1 v2"}, [2, 1], "by name"),
        (["v1", "v2"], {"comments": "c 2 v1", "unused": 1}, [2, None], "by name"),
        (["v1", "v2"], {"comments": "c 2 v1"}, [1, 2], "by number, as in 'v1'"),
        (["a  b", "c"], {"comments": 'c 2 "a b";c 4 c'}, [2, 4], "by name"),
        (["a", '"a"'], {"comments": 'c 1 "a";c 2 a'}, [2, 1], "by name"),
        (["a[1]", "a[0]"], {"comments": "c a 3 -4"}, [-4, 3], "by name"),
        (["a", "k!0", "b"], {"comments": "c 2 a", "own": ["b"]}, [2, None, None], "by name"),
        (["a", 2], {"comments": "c 2 a;c 3 XXXX", "unused": 1}, [2, None], "by name"),
        (["k!1", "v2", "t"], {"own": ["t"]}, [None, 2, None], "by number, as in 'v2'"),
        (["k!2", "k!1"], {}, [2, 1], "by number, as in 'k!2'"),
        (["v5", "v6"], {"unused": 1}, [5, 6], "by number, as in 'v5'"),
        (["v6"], {"bounded": False}, [6], "by number, as in 'v6'"),
        (["a"], {"unused": 1, "orders": [[1]]}, [None], "with nothing, as none is used"),
    ],
)
def test_a_rule_that_applies(ports, options, literals, rule):
    assert pairing(ports, **options) == (literals, rule, [])


@pytest.mark.parametrize(
    ("ports", "options", "literals", "rule", "doubt"),
    [
        ([2, 4], {"orders": [[1], [5, 3], [1, 2]]}, [5, 3], "in order", "f:1: there are no names"),
        (["a", "b"], {"comments": "c 2 a"}, [2, None], "by name", "f:2: the other file has no variable named 'b';"),
        ([1, "a", "b", "c"], {"comments": "c 2 a", "form": "pysat"}, [1, 2, None, None], "by name", "'b' and 1 more;"),
        (["v1", "v2"], {"comments": "c 2 v1", "meaningful": False}, [2, None], "by name", "named 'v2'"),
        (["5", "6", "7"], {}, [5, 6, 7], "by number, as in '5'", "f:2: the other file has no variable 6 for '6'"),
    ],
)
def test_a_rule_that_applies_with_a_doubt(ports, options, literals, rule, doubt):
    *found, [warning] = pairing(ports, **options)
    assert found == [literals, rule] and doubt in warning


@pytest.mark.parametrize(
    ("ports", "options", "cause"),
    [
        (["v1", "v0"], {}, "f:2: the name 'v0' suggests counting from 0.*`v0 1`"),
        (["v1", "v01"], {}, "f:1: which variable is which"),
        (["v1", "w2"], {"comments": "c 1 a"}, "f:1: .* It has 'v1', and the other file 'a'"),
        (["v1"], {"meaningful": False}, "f:1: .* the other file no `c 12 NAME` lines"),
        (["v1", 4], {"orders": [[1, 2]]}, "f:1: which variable is which"),
        ([2, 4], {"orders": [[1], [1, 2, 3]]}, "f:1: .* 2 with no name"),
        (["b", "a"], {"comments": "c 1 a;c 2 a"}, "f:2: the other file gives the name 'a' to 2 variables"),
    ],
)
def test_no_rule_applies(ports, options, cause):
    with pytest.raises(InputError, match=f"^{cause}"):
        pairing(ports, **options)


def test_the_numbers_in_names():
    assert [prefix_of(name) for name in ("x1_23", "7", "x", None)] == ["x1_", "", None, None]
    assert numbers_in(["x_10", "x_2"]) == [10, 2]
    assert not any(map(numbers_in, [["1", "x"], ["1", None], ["x", "y"], ["x1", "y2"], ["1", "01"]]))


def test_the_root_is_the_one_asked_for_or_the_only_one():
    graph = Graph("f", "aiger", True, DEFAULT_LIMITS)
    graph.roots = {"a": 2, "b": -3}
    with pytest.raises(InputError, match="^f: it has 2 outputs; choose one with --root: 'a', 'b'$"):
        root_of(graph, None)
    graph.whole = 4
    assert [root_of(graph, name) for name in ("a", "b", None)] == [2, -3, 4]
    with pytest.raises(InputError, match="^f: --root: .*'c'"):
        root_of(graph, "c")
