// An lptr may not outlive its referent, however it is reached.
struct Buffer { };

struct Pool {
  Buffer spare;
  ptr<Buffer> lend(lptr<lptr<Buffer>> out) {
    Buffer scratch;
    lptr<Buffer> best;
    best = &this->spare;
    *out = best;          // level 1 into level 1: fine
    best = &scratch;      // level 2 into level 2: fine
    *out = best;          // level 2 into level 1
    return null
  }
};

void main() {
  Pool pool;
  lptr<Buffer> borrowed;
  null = pool.lend(&borrowed);
}
