// About two million steps on a stack of 17 levels. Each round calls the next twice, and the last enqueues a job.
struct Job {
  ptr<Job> later;
  ptr<Job> parent;
};

struct Ends {
  ptr<Job> first;
  ptr<Job> last;
};

struct Queue {
  Ends ends;

  ptr<Job> enqueue(lptr<Job> draft) {
    lptr<Job> job;
    Ends old;
    job = new Job();
    job->parent = draft->parent;
    old.last = this->snapshot(this->ends).last;
    old.last->later = job;
    this->ends.last = job;
    job = &*this->ends.first->later;
    draft->later = job;
    job->parent = this->ends.last;
    old.first = this->ends.first->later->parent;
    job = draft;
    job->parent = old.first;
    draft->later->later = old.last->later;
    return this->ends.last
  }

  Ends snapshot(Ends copy) {
    copy.first = null;
    return copy
  }

  ptr<Job> round1(lptr<Job> draft) {
    Job mine;
    mine.parent = this->enqueue(draft);
    return this->enqueue(&mine)
  }

  ptr<Job> round2(lptr<Job> draft) {
    Job mine;
    mine.parent = this->round1(draft);
    return this->round1(&mine)
  }

  ptr<Job> round3(lptr<Job> draft) {
    Job mine;
    mine.parent = this->round2(draft);
    return this->round2(&mine)
  }

  ptr<Job> round4(lptr<Job> draft) {
    Job mine;
    mine.parent = this->round3(draft);
    return this->round3(&mine)
  }

  ptr<Job> round5(lptr<Job> draft) {
    Job mine;
    mine.parent = this->round4(draft);
    return this->round4(&mine)
  }

  ptr<Job> round6(lptr<Job> draft) {
    Job mine;
    mine.parent = this->round5(draft);
    return this->round5(&mine)
  }

  ptr<Job> round7(lptr<Job> draft) {
    Job mine;
    mine.parent = this->round6(draft);
    return this->round6(&mine)
  }

  ptr<Job> round8(lptr<Job> draft) {
    Job mine;
    mine.parent = this->round7(draft);
    return this->round7(&mine)
  }

  ptr<Job> round9(lptr<Job> draft) {
    Job mine;
    mine.parent = this->round8(draft);
    return this->round8(&mine)
  }

  ptr<Job> round10(lptr<Job> draft) {
    Job mine;
    mine.parent = this->round9(draft);
    return this->round9(&mine)
  }

  ptr<Job> round11(lptr<Job> draft) {
    Job mine;
    mine.parent = this->round10(draft);
    return this->round10(&mine)
  }

  ptr<Job> round12(lptr<Job> draft) {
    Job mine;
    mine.parent = this->round11(draft);
    return this->round11(&mine)
  }

  ptr<Job> round13(lptr<Job> draft) {
    Job mine;
    mine.parent = this->round12(draft);
    return this->round12(&mine)
  }

  ptr<Job> round14(lptr<Job> draft) {
    Job mine;
    mine.parent = this->round13(draft);
    return this->round13(&mine)
  }
};

void main() {
  Queue queue;
  Job draft;
  ptr<Job> result;
  queue.ends.first = new Job();
  queue.ends.last = queue.ends.first;
  result = queue.round14(&draft);
}
