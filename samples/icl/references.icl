// An object argument is copied, and a ref is the object itself.
struct Tag { };

struct Box {
  ptr<Tag> tag;
  ptr<Tag> stampCopy(Box box) {
    box.tag = new Tag();
    return box.tag
  }
  ref<Box> stamp(ref<Box> box) {
    box->tag = new Tag();
    return *box
  }
};

void main() {
  Box tool;
  Box parcel;
  lptr<Box> stamped;
  null = tool.stampCopy(parcel);    // parcel.tag is still null
  stamped = &*tool.stamp(parcel);   // now it is Tag#2
}
