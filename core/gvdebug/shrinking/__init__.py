"""The smallest program that goes wrong in the same way, found through any language's grammar."""

from gvdebug.shrinking.shrinker import Shrinker

__all__ = ["Shrinker"]
