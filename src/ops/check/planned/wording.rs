//! Turns a title as a program is given it into what prints, and that into a form to compare.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use crate::rtf::document::Script;
use crate::rtf::escapes::{self, Escape};

/// SAS's escapes under any escape character (`¤` here), and raw RTF, with what each prints.
const ESCAPES: [(&str, &str); 11] = [
    (r"¤\{\s*(?:thispage|lastpage)\s*\}", "{page}"),
    (r"¤\{\s*pageof\s*\}", "{page} of {page}"),
    (r"¤\{\s*nbspace[ 0-9]*\}|[\^~`]_ |\\tab\b ?|\\~", " "),
    (r"¤\{\s*newline[ 0-9]*\}|(?:\(\*ESC\*\)|[\^~`])(?-i:-?[0-9]?n)|\\(?:line|par)\b ?", "\n"),
    (r"¤S=\{[^{}]*\}", ""),
    (r#"¤R(?:/RTF)?(?:'([^']*)'|"([^"]*)")|¤\{\s*raw (?:rtf )?([^{}]*)\}"#, "$1$2$3"),
    (r"¤\{\s*style[^\[{}]*\[[^\]]*\] ?((?:[^{}]|\{[^{}]*\})*)\}", "$1"),
    (r"\{\\super ([^{}]*)\}|\\super ([^{}\\]*)\\nosupersub ?", "^{$1$2}"),
    (r"\{\\sub ([^{}]*)\}|\\sub ([^{}\\]*)\\nosupersub ?", "_{$1$2}"),
    (r"\{\\(?:b|i|ul) ([^{}]*)\}", "$1"),
    (
        r"(?-i)\\(?:brdr[a-z]+|super|sub|nosupersub|plain|pard|pn|ul|q[lcrj]|[bi]|[lf]i|fs?|cf)-?[0-9]*\b(?:\\[a-z]+-?[0-9]*)* ?",
        "",
    ),
];

/// What a macro, or whoever follows the shell, fills in.
const PLACEHOLDER: &str = r"&+[a-z_][a-z_0-9&]*\.?|%[a-z_]+\([^)]*\)+|#by(?:val|var|line)(?:\([^)]*\)|[0-9]*)\.?|<+[a-z](?:[^<>]*[^<>\s])?>+|(?:^|[^\^_])\{[a-z_.]{3,}\}|\[[a-z][a-z _]{3,}\]|\bx+(?:\.x+)+\b|\bx{2,}\b|\bdd.?(?:m{2,3}|mon).?y{2,4}\b|\byyyy.mm.dd\b|\bmm.dd.yyyy\b|\bhh:mm(?::ss)?\b|\?";
/// With what it is on a page, or with anything that stands for that.
const PAGE_NUMBER: &str = r"[(\[]?\bpage[ _:]+\S{1,20}?[ _]*(?:of|/)[ _]*[^\s)\]]{1,20}[)\]]*|(?:\bpage )?\{page\}(?: ?(?:of|/) ?\{page\})?|\bpage [xn]+$";

struct Patterns {
    escapes: [Regex; ESCAPES.len()],
    rtf_letter: Regex,
    placeholder: Regex,
    page_number: Regex,
}

static PATTERNS: LazyLock<Patterns> = LazyLock::new(|| {
    let regex = |pattern: &str| {
        let pattern = pattern.replace('¤', r"(?:\(\*ESC\*\)|[\^~`!@#$|*\\§¬])");
        Regex::new(&format!("(?i){pattern}")).expect("the pattern is valid")
    };
    Patterns {
        escapes: ESCAPES.map(|(pattern, _)| regex(pattern)),
        rtf_letter: regex(r"(?:\\uc[01] ?)?\\u([0-9]{3,5}) ?[?;]?|\\'([0-9a-f]{2})"),
        placeholder: regex(PLACEHOLDER),
        page_number: regex(PAGE_NUMBER),
    }
});

/// `Dose~{super a} ~{unicode 2265} 5` becomes `Dose^{a} ≥ 5`.
pub fn as_printed(mut text: &str) -> String {
    if !text.contains(['{', '\\', '^', '~', '`', '*']) {
        return text.into();
    }
    let mut shown = String::new();
    while let Some(next) = text.chars().next() {
        let escape = escapes::read(text, next).filter(|_| !next.is_alphanumeric() && next != ' ');
        let (escape, length) = escape.unwrap_or((Escape::Sign(next), next.len_utf8()));
        match escape {
            Escape::Sign(sign) => shown.push(sign),
            Escape::Script(Script::Sub) => shown += "_{",
            Escape::Script(_) => shown += "^{",
        }
        text = &text[length..];
    }
    let letter = |found: &Captures| {
        let decimal = found.get(1).and_then(|code| code.as_str().parse().ok());
        let code = decimal.or_else(|| u32::from_str_radix(found.get(2)?.as_str(), 16).ok());
        String::from_iter(code.and_then(char::from_u32))
    };
    shown = PATTERNS.rtf_letter.replace_all(&shown, letter).into();
    for (pattern, (_, printed)) in PATTERNS.escapes.iter().zip(ESCAPES) {
        shown = pattern.replace_all(&shown, printed).into();
    }
    shown
}

/// The lines that `text` prints, without page numbers.
pub(super) fn printed_lines(text: &str) -> Vec<String> {
    let printed = as_printed(text);
    PATTERNS.page_number.replace_all(&printed, "\n").lines().map(String::from).collect()
}

/// The [`key`] of each stretch between a line's placeholders.
pub(super) fn fixed_stretches(line: &str) -> Vec<String> {
    // In "&drug.-101" the hyphen is no minus.
    let stretches = PATTERNS.placeholder.split(line).enumerate();
    stretches
        .map(|(at, text)| key(if at == 0 { text } else { text.trim_start_matches('-') }))
        .collect()
}

/// The letters, numbers and signs of comparison, without case, spaces and punctuation. Each number
/// ends in `;`, so that 1.5 is not 15.
pub(super) fn key(text: &str) -> String {
    let text = text.to_lowercase().replace(">=", "≥").replace("<=", "≤").replace("+/-", "±");
    let plain = |letter: char| match letter {
        '¹' => '1',
        '²' => '2',
        '³' => '3',
        'µ' => 'μ',
        '−' | '–' => '-',
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(letter) - 0xfee0).unwrap_or(letter),
        _ => letter,
    };
    let letters = Vec::from_iter([' '].into_iter().chain(text.chars().map(plain)).chain([' ']));
    let mut key = String::new();
    for window in letters.windows(3) {
        let (before, letter, after) = (window[0], window[1], window[2]);
        // "Day -1" is not "Day 1", but "Week 1-12" is "Week 1 - 12".
        let is_minus = letter == '-' && after.is_ascii_digit() && " (=".contains(before);
        if letter.is_alphanumeric() || "<>=≤≥≠±+%".contains(letter) || is_minus {
            key.push(letter);
        }
        if letter.is_ascii_digit() && !after.is_ascii_digit() {
            key.push(';');
        }
    }
    key
}
