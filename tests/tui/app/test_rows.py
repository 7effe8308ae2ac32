from gvdebug.engine.outline import Lazy, Node
from gvdebug_tui.app.rows import Rows


def rows_of(roots):
    rows = Rows(lambda row: row.node.folded)
    rows.show(roots)
    return rows


def stack(depth, made):
    def frame(up):
        made.append(up)
        return Node(f"frame {depth - up}", key=depth - up)

    return [Node("stack", below=Lazy(depth, frame))]


def test_the_cursor_stays_on_its_frame_when_calls_are_pushed_and_few_rows_are_made():
    made = []
    rows = rows_of(stack(10**6, made))
    rows.select(rows.before(rows.last()))
    rows.show(stack(10**6 + 500, made))
    assert rows.cursor.node.text == "frame 2"
    assert len(made) < 10


def test_a_row_that_is_gone_leaves_the_cursor_near_where_it_was():
    rows = rows_of([Node(text, key=text) for text in "abc"])
    rows.select(rows.last())
    rows.show([Node(text, key=text) for text in "ab"])
    assert rows.cursor.node.text == "b"


def test_a_fold_belongs_to_its_key_and_not_to_its_place():
    def tree(keys):
        return [Node(key, below=[Node("child")], key=key) for key in keys]

    rows = rows_of(tree("ab"))
    rows.fold(rows.at([0]), True)
    rows.show(tree("xab"))
    assert [rows.is_open(rows.at([k])) for k in range(3)] == [True, False, True]


def test_a_path_twenty_thousand_rows_deep_is_found_again():
    def chain(levels):
        return Node(str(levels), below=(lambda: [chain(levels - 1)]) if levels else ())

    rows = rows_of([chain(20_000)])
    rows.select(rows.last())
    rows.show([chain(20_000)])
    assert (rows.cursor.depth, rows.after(rows.cursor), rows.before(rows.cursor).node.text) == (20_000, None, "1")
