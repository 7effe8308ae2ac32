from gvdebug import Mark, Node
from gvdebug.engine.outline import Lazy, spine
from gvdebug.exports.clipping import Room, clip, clip_derivation


def lines(row, depth=0):
    own = " " * depth + row.text + (" (cut)" if row.cut else "")
    return [own, *(line for child in row.below for line in lines(child, depth + 1))]


def chain(length, mark):
    node = Node("leaf", mark=mark)
    for level in reversed(range(length)):
        node = Node(f"level {level}", mark=mark, below=[node])
    return node


def test_a_long_pane_says_how_many_rows_are_left_out():
    rows = clip(Lazy(10**9, lambda k: Node(f"row {k}")), Room(rows=10, siblings=2))
    assert [row.text for row in rows] == ["row 0", "row 1", "999,999,998 more left out"]


def test_the_failed_premise_is_kept_among_thousands():
    premises = [Node(f"p{k}", mark=Mark.FAILS if k == 1500 else Mark.HOLDS) for k in range(3000)]
    row = clip_derivation(Node("root", mark=Mark.FAILS, below=premises), Room(rows=10, siblings=3))
    assert lines(row) == ["root", " p0", " p1", " 1,498 more left out", " p1500", " 1,499 more left out"]


def test_a_long_way_down_loses_its_middle():
    for mark in (Mark.FAILS, Mark.OPEN, Mark.HOLDS):
        row = clip_derivation(chain(5000, mark), Room(rows=10, siblings=3, levels=3))
        assert lines(row) == ["level 0", " level 1", "  4,997 levels left out", "   level 4999", "    leaf"]


def test_the_levels_that_a_pane_folds_away_are_said_to_be_missing():
    root = spine(Node("step", mark=Mark.FAILS), (Node(f"level {k}", mark=Mark.FAILS) for k in range(1000)))
    shown = lines(clip_derivation(root, Room(rows=100, siblings=3, levels=100)))
    assert (shown[0], shown[-1].strip()) == ("outer levels left out", "step")


def test_an_endless_tree_is_cut():
    def endless():
        return Node("node", below=lambda: [endless(), endless()])

    shown = lines(clip_derivation(endless(), Room(rows=6, siblings=3)))
    assert [line.strip() for line in shown].count("node (cut)") == 4
    assert len(shown) == 7
