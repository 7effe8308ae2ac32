// A ptr may point only to the heap: the second push fails.
struct Item { ptr<Item> below; };

struct Stack {
  ptr<Item> top;
  ptr<Item> push(lptr<Item> item) {
    item->below = this->top;
    this->top = item;     // checked: is the item on the heap?
    return this->top
  }
};

void main() {
  Stack stack;
  Item local;
  lptr<Item> chosen;
  chosen = new Item();
  null = stack.push(chosen);
  chosen = &local;        // `why` leads back to this line
  null = stack.push(chosen);
}
