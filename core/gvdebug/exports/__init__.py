"""A session's present position as a document. No export moves the session or adds to its log."""

from gvdebug.exports.heap_graph import dot
from gvdebug.exports.markdown import markdown_report
from gvdebug.exports.proof_trees import latex
from gvdebug.exports.web_page import html_report

__all__ = ["dot", "html_report", "latex", "markdown_report"]
