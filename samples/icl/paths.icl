// Every value is a location: a base, a level and a path.
// The classes are those of sections 2.1 and 4.1 of the paper.
struct C {
  ptr<C> a;
  ptr<C> b;
  ptr<C> f(C x) {         // x is a copy, at level 2
    x.a = null;
    return x.b
  }
};
struct B { C c; };

void main() {
  B x;                    // x^1, x^1@c, x^1@c.a and x^1@c.b
  lptr<ptr<C>> slot;
  slot = &x.c.a;          // an lptr into the middle of x
  *slot = new C();
  x.c.b = x.c.f(x.c);     // x.c.a is still C#1 afterwards
}
