// The paper's typing rules let this ref to a local escape.
struct Widget {
  ref<Widget> self(ptr<Widget> unused) {
    return *this
  }
  ref<Widget> make(ptr<Widget> unused) {
    Widget made;
    return *made.self(null)   // stopped by a check that we add
  }
};

void main() {
  Widget factory;
  lptr<Widget> widget;
  widget = &*factory.make(null);
}
