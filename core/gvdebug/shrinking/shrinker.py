"""The search: try each cut, keep it if the symptom stays, and go round until none is left."""

from collections.abc import Callable, Iterable
from itertools import combinations, islice

from gvdebug.engine.protocol import Language
from gvdebug.engine.session import Options
from gvdebug.errors import InputError, Rejected
from gvdebug.parsing.grammar import Shape
from gvdebug.shrinking import cuts
from gvdebug.shrinking.symptoms import Symptom, dynamic_symptoms, static_symptoms
from gvdebug.text.source import Source

# Some things go only in twos, such as a parameter and its argument. That search is quadratic, so it is bounded.
_MOST_PAIRS = 3_000
# A cut may make a loop endless; a run that is so much longer than the best one is given up.
_SPARE_STEPS = 2_000


class Shrinker:
    """Shrinks a program that fails or, with `static`, one that `check` rejects.

    `result` is valid at every moment, so `run` may be interrupted. Raises `InputError` if nothing goes wrong.
    """

    def __init__(self, language: Language, source: Source, options: Options, static: bool = False) -> None:
        self._language = language
        self._source = source
        self._options = options
        self._static = static
        self._best = source.text
        self._refused: set[int] = set()
        self.tried = 0
        symptoms = static_symptoms(language, source) if static else dynamic_symptoms(language, source, options)
        if not symptoms:
            how = "`check` accepts it" if static else "no check fails when it runs (--check shrinks a static error)"
            raise InputError(f"{source.name}: there is nothing to shrink: {how}")
        self.symptom = symptoms[0]
        if not self._shape(source.text):
            raise InputError(f"{source.name}:{self.symptom.place[0]}: a syntax error leaves no tree to shrink")

    @property
    def lines(self) -> int:
        return sum(bool(line.strip()) for line in self._best.split("\n"))

    def result(self) -> str:
        tidied = cuts.tidy(self._source.text, self._best)
        return tidied if self._same_symptom(tidied, moved=True) else self._best

    def run(self, progress: Callable[[], None] = lambda: None) -> None:
        tree = self._shape(self._best)
        if tree:
            self._try(cuts.without_comments(self._best, tree))
        while tree:
            shrunk = any(self._sweep(kind(tree), progress) for kind in (cuts.coarse_cuts, cuts.fine_cuts, self._pairs))
            tree = self._shape(self._best) if shrunk else None

    def _sweep(self, candidates: Iterable[cuts.Cut], progress: Callable[[], None]) -> bool:
        before = self._best
        for cut in candidates:
            self._try(cuts.apply(self._best, cut))
            progress()
        return self._best != before

    def _pairs(self, tree: Shape) -> Iterable[cuts.Cut]:
        texts = {cuts.apply(self._best, cut): cut for cut in islice(cuts.fine_cuts(tree), _MOST_PAIRS)}
        grammatical = [cut for text, cut in texts.items() if text != self._best and self._shape(text)]
        return (first + second for first, second in islice(combinations(grammatical, 2), _MOST_PAIRS))

    def _try(self, text: str) -> None:
        if text == self._best or hash(text) in self._refused:
            return
        self.tried += 1
        if symptom := self._same_symptom(text):
            self._best, self.symptom = text, symptom
        else:
            self._refused.add(hash(text))

    def _same_symptom(self, text: str, moved: bool = False) -> Symptom | None:
        source, known = Source(self._source.name, text), self.symptom
        if self._static:
            found = [each for each in static_symptoms(self._language, source) if each.cost <= known.cost]
        else:
            max_steps = min(self._options.max_steps, 2 * known.cost + _SPARE_STEPS)
            found = dynamic_symptoms(self._language, source, self._options._replace(max_steps=max_steps))
        return next((each for each in found if each.same_as(known, moved=moved)), None)

    def _shape(self, text: str) -> Shape | None:
        try:
            return self._language.grammar.shape(Source(self._source.name, text))
        except Rejected:
            return None
