// A null is dereferenced; step on to see `error` spread outwards.
struct Node {
  ptr<Node> next;
  ptr<Node> cut(ptr<Node> rest) {
    this->next = rest;
    return rest
  }
  ptr<Node> last(ptr<Node> unused) {
    return this->next->last(unused)
  }
};

void main() {
  ptr<Node> list;
  list = new Node();
  list->next = new Node();
  list->next->next = new Node();
  null = list->next->cut(null);   // where the null comes from
  list = list->last(null);
}
