//! The flags that ripgrep has and `sufflex grep` lacks.

const SHORT: &str = "0.EdLMPpRrTtUuz";
const LONG: &str = "auto-hybrid-regex binary block-buffered colors context-separator count-matches debug dfa-size-limit \
    encoding engine field-context-separator field-match-separator files files-without-match follow generate \
    glob-case-insensitive heading hostname-bin hyperlink-format iglob ignore-file ignore-file-case-insensitive include-zero \
    line-buffered max-columns max-columns-preview max-depth max-filesize mmap multiline multiline-dotall null null-data \
    one-file-system passthru path-separator pcre2 pcre2-version pre pre-glob pretty regex-size-limit replace search-zip sort \
    sortr stats stop-on-nonmatch trace trim type type-add type-clear type-list type-not unicode unrestricted version";

/// Whether `argument`, which was not understood, is one of them or a `--no-` form.
pub(crate) fn is_ripgreps(argument: &str) -> bool {
    match argument.strip_prefix("--") {
        Some(name) => name.starts_with("no-") || LONG.split_whitespace().any(|known| known == name),
        None => argument
            .strip_prefix('-')
            .is_some_and(|letter| letter.len() == 1 && SHORT.contains(letter)),
    }
}
