"""The built-in calculi. Each is found through the `gvdebug.languages` entry point group.

A job has the same file name in every calculus that has it. What they have in common is in `gvdebug.toolkit`.

    text        grammar.lark, parser, syntax    from source to a tree
                lexer                           highlighting
                notation                        values and terms as text
    statics     statics                         the rules for whole programs and bodies, and the way in
                classes, types, declarations    what is declared, and the table that holds it
                typing_rules                    the rules for expressions and statements
                judgements                      static derivations
                verdict                         what `check` says beyond its errors
    dynamics    linking                         from a checked tree to code that is ready to step
                state, machine                  the configuration, and one function for each rule
                reporting, failures             what a rule tells an observer, and a false premise in words
                invariant                       the soundness invariant, for `--monitor`
    showing     views, permissions_pane         frames and objects; permissions, or what stands in for them
                derivation, rules.toml          the derivation of a step, and a card for each rule
    engine      program                         the `Program`, which only delegates
"""
