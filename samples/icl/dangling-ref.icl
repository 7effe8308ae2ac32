// The paper's typing rules let this ref to a local escape.
struct Widget {
  ref<Widget> self(ptr<Widget> unused) {
    return *this
  }
  ref<Widget> make(ptr<Widget> unused) {
    Widget made;
    return *made.self(null)   // gvdebug adds a check here
  }
};

void main() {
  Widget factory;
  lptr<Widget> widget;
  widget = &*factory.make(null);
}
