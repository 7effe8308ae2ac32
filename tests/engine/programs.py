"""Small `.vl` programs that the dialogues with the debugger share."""

# 1 + 2 + 3 by recursion, twice, with a running total on the heap.
SUM = """\
class Total { int v; }
int sum(Total t, int n) {
  if (n > 0) {
    result := sum(t, n - 1);
    result := result + n;
    t.v := result;
  }
}
Total t;
t := new Total;
int a;
a := sum(t, 3);
a := sum(t, 1);
assert a = 1;
"""

ALIAS = """\
class Box { int v; }
int twice(int n) { return n + n; }
Box a := new Box;
Box b := a;
int seed := 4;
int other := 9;
a.v := 1;
b.v := twice(seed);
other := other + 1;
assert a.v = 1;
"""

LOST = """\
class Box { int v; }
void look(Box b) requires acc(b.v); ensures acc(b.v); { }
void vague(Box b) { }
void keep(Box b)
  requires acc(b.v);
  ensures true;
{ b.v := 1; }
Box box := new Box;
look(box);
vague(box);
keep(box);
box.v := 2;
"""

ENDLESS = "int i;\nwhile (true) {\n  i := i + 1;\n}\n"
