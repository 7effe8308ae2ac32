"""Any text as input for pdflatex, in ASCII, with no font but Computer Modern and no package but amssymb."""

import re
import unicodedata
from itertools import zip_longest
from typing import NamedTuple


def _pairs(table: str) -> dict[str, str]:
    return {entry[0]: entry[1:] for entry in table.split()}


_GREEK = _pairs(r"""
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota κ\kappa λ\lambda
    μ\mu µ\mu ν\nu ξ\xi οo π\pi ρ\rho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega
    ΑA ΒB Γ\Gamma Δ\Delta ΕE ΖZ ΗH Θ\Theta ΙI ΚK Λ\Lambda ΜM ΝN Ξ\Xi ΟO Π\Pi ΡP Σ\Sigma ΤT Υ\Upsilon Φ\Phi ΧX
    Ψ\Psi Ω\Omega
""")
_SYMBOLS = _pairs(r"""
    ⊢\vdash ⊣\dashv ⊨\vDash ⊩\Vdash ⊬\nvdash ⊭\nvDash ⊤\top ⊥\bot ¬\neg ∧\wedge ∨\vee ∀\forall ∃\exists ∄\nexists
    ∈\in ∉\notin ∋\ni ∅\emptyset ∪\cup ∩\cap ⊎\uplus ∖\setminus ⊂\subset ⊃\supset ⊆\subseteq ⊇\supseteq
    ⊈\nsubseteq ⊉\nsupseteq ⊊\subsetneq ⊏\sqsubset ⊐\sqsupset ⊑\sqsubseteq ⊒\sqsupseteq ⋢\not\sqsubseteq
    ⊔\sqcup ⊓\sqcap ≠\neq ≡\equiv ≢\not\equiv ≈\approx ≃\simeq ≅\cong ∼\sim ≁\nsim ≜\triangleq ≔:= ∷:: ≤\leq ≥\geq
    ≰\nleq ≱\ngeq ≮\nless ≯\ngtr ≪\ll ≫\gg ≲\lesssim ≳\gtrsim ≴\not\lesssim ≺\prec ≻\succ ≼\preccurlyeq
    ≽\succcurlyeq ⋠\not\preccurlyeq ⪯\preceq ⪰\succeq ←\leftarrow →\rightarrow ↑\uparrow ↓\downarrow
    ↔\leftrightarrow ↮\nleftrightarrow ↛\nrightarrow ↦\mapsto ↪\hookrightarrow ↝\rightsquigarrow
    ⇝\rightsquigarrow ⇀\rightharpoonup ⇐\Leftarrow ⇒\Rightarrow ⇏\nRightarrow ⇑\Uparrow ⇓\Downarrow
    ⇔\Leftrightarrow ⇛\Rrightarrow −- ×\times ÷\div ±\pm ·\cdot ⋅\cdot ∗\ast ⋆\star ∘\circ •\bullet ∙\bullet
    ⊕\oplus ⊗\otimes ⊙\odot ∣\mid ∥\parallel ∞\infty ∂\partial ∇\nabla †\dagger ‡\ddagger §\S ′' ″'' ℓ\ell ℘\wp
    ℕ\mathbb{N} ℤ\mathbb{Z} ⟨\langle ⟩\rangle ‹\langle ›\rangle ⌊\lfloor ⌋\rfloor ⌈\lceil ⌉\rceil ⟦[\![ ⟧]\!]
    □\square ■\blacksquare ◇\Diamond ◊\lozenge ⋄\diamond ○\circ ●\bullet ▷\rhd ◁\lhd ⊳\rhd ⊲\lhd
    ▸\blacktriangleright ▶\blacktriangleright ✓\checkmark ✗\times ⋮\vdots
""")
_WIDE_SYMBOLS = _pairs(r"""
    …\ldots ⋯\cdots ⟵\longleftarrow ⟶\longrightarrow ⟼\longmapsto ⟸\Longleftarrow ⟹\Longrightarrow
    ⟺\Longleftrightarrow
""")
_LETTERS = _pairs(r"""
    #\# %\% &\& ß\ss{} æ\ae{} Æ\AE{} œ\oe{} Œ\OE{} ø\o{} Ø\O{} ı\i{} ł\textrm{\l} Ł\textrm{\L} –\textrm{--}
    —\textrm{---} ‘\textrm{`} ’\textrm{'} “\textrm{``} ”\textrm{''}
""")
# Where the typewriter font has the characters that TeX reserves, or that other fonts lack.
_RESERVED = {**{each: ord(each) for each in "\\{}$^_~"}, "`": 18}
_TYPEWRITER_ONLY = '<>|"'
# The roman font would join these into a dash and a quotation mark.
_LIGATURES = (("-", "-"), ("'", "'"))
# Each combining accent in text and, if it has a form there, in a formula.
_ACCENTS = {
    "\u0300": ("`", "grave"),
    "\u0301": ("'", "acute"),
    "\u0302": ("^", "hat"),
    "\u0303": ("~", "tilde"),
    "\u0304": ("=", "bar"),
    "\u0305": ("=", "bar"),
    "\u0306": ("u", "breve"),
    "\u0308": ('"', "ddot"),
    "\u030a": ("r", "mathring"),
    "\u030c": ("v", "check"),
    "\u0327": ("c", ""),
}
_CLUSTER = re.compile(r".[\u0300-\u036f]{0,3}", re.DOTALL)


class Glyph(NamedTuple):
    code: str
    width: float = 1
    """In characters of the typewriter font, and no less than the truth."""


def tex(text: str, *, typewriter: bool = False) -> str:
    return "".join(glyph.code for glyph in glyphs(text, typewriter=typewriter))


def glyphs(text: str, *, typewriter: bool) -> list[Glyph]:
    """A character that the fonts lack is shown as its code point, so names in any script stay distinct."""
    clusters = _CLUSTER.findall(text)
    return [
        Glyph(rf"{cluster}\/") if not typewriter and (cluster, after) in _LIGATURES else _glyph(cluster, typewriter)
        for cluster, after in zip_longest(clusters, clusters[1:])
    ]


def _glyph(cluster: str, typewriter: bool) -> Glyph:
    if cluster in _RESERVED or cluster in _TYPEWRITER_ONLY:
        code = rf"\symbol{{{_RESERVED[cluster]}}}" if cluster in _RESERVED else cluster
        return Glyph(code if typewriter else rf"\texttt{{{code}}}")
    if cluster in _LETTERS:
        return Glyph(_LETTERS[cluster], 1 if cluster.isascii() else 2)
    if cluster.isascii() and cluster.isprintable():
        return Glyph(cluster)
    if formula := _SYMBOLS.get(cluster) or _GREEK.get(cluster):
        return Glyph(f"${formula}$", 2)
    if cluster in _WIDE_SYMBOLS:
        return Glyph(f"${_WIDE_SYMBOLS[cluster]}$", 3.6)
    return _accented(cluster) or _variant(cluster, typewriter) or _code_points(cluster)


def _accented(cluster: str) -> Glyph | None:
    base, *accents = list(unicodedata.normalize("NFD", cluster))
    if not accents or not all(accent in _ACCENTS for accent in accents):
        return None
    if base.isascii() and base.isalnum() and len(accents) == 1:
        dotless = f"\\{base}" if base in "ij" else base
        return Glyph(rf"\{_ACCENTS[accents[0]][0]}{{{dotless}}}")
    formula = base if base.isascii() and base.isalnum() else _GREEK.get(base) or _SYMBOLS.get(base)
    if not formula or not all(_ACCENTS[accent][1] for accent in accents):
        return None
    for accent in accents:
        formula = rf"\{_ACCENTS[accent][1]}{{{formula}}}"
    return Glyph(f"${formula}$", 2)


def _variant(cluster: str, typewriter: bool) -> Glyph | None:
    """A subscript, a superscript, or a letter in another style."""
    plain = unicodedata.normalize("NFKC", cluster)
    if plain == cluster:
        return None
    inner = glyphs(plain, typewriter=typewriter)
    code = "".join(glyph.code for glyph in inner)
    kind = unicodedata.decomposition(cluster[0]).partition(" ")[0]
    command = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}.get(kind, "")
    return Glyph(f"{command}{{{code}}}", sum(glyph.width for glyph in inner))


def _code_points(cluster: str) -> Glyph:
    numbers = " ".join(f"U+{ord(each):04X}" for each in cluster)
    return Glyph(rf"{{\tiny\texttt{{[{numbers}]}}}}\allowbreak{{}}", 0.6 * (len(numbers) + 2))
