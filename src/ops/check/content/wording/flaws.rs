//! Finds, in one piece of text, what was not meant to print.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use crate::Diagnostic;
use crate::rtf::document::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Flaw {
    /// "xx.x"
    Mask,
    /// "N = ."
    MissingCount,
    MacroCode,
    RtfCode,
    Escape,
    LostCharacter,
    NegativeZero,
}

/// Where a rule holds. What a site has typed, such as "?allergy", is no fault of the program.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Wording {
    /// It may be verbatim data.
    Free,
    /// A row's name, which is verbatim only in a listing.
    Stub,
    /// A title, a column header or a footnote.
    Programmed,
}

/// Each rule has the signs without which it cannot match, which spares most cells its pattern. The
/// flaw is the pattern's group that matched, and the rest is context.
#[rustfmt::skip]
const RULES: &[(Flaw, Wording, &str, &str)] = &[
    // "xx.x", "0.xxx" and "xx%", but not the masked "101-XXX", "T88.XX" and "xxx.xxx@site".
    (Flaw::Mask, Wording::Free, "xX",
        r"(?i)(?:^|[\s(\[,;:=<>±])[-+]?(x+\.x+|0\.xx+|xx+ ?%|xx+ *\( *xx+ *\))(?:$|[\s)\],;%*(\[]|\.(?:$|\s)| ?- ?x)"),
    // Alone, "XX" may be a karyotype and "xxx" someone's initials.
    (Flaw::Mask, Wording::Free, "xX", r"^\s*(xx)\s*$|\b((?i)n\s*=\s*x+)\s*(?:$|[),;.])"),
    // "Date format: DDMMMYYYY" is meant.
    (Flaw::Mask, Wording::Programmed, "yY",
        r"(?i)\b(?:cut-?off|cut|generated|created|run|extract\w*)(?: date| on)?:? *(dd-?m(?:mm|on)-?yy(?:yy)?|yyyy-mm-dd)"),
    (Flaw::MissingCount, Wording::Free, "=", r"\b([Nn]\s*=\s*(?:\.|NA))(?:$|[\s),;\]])|(\( *[Nn] *= *\))"),
    // A name that follows a letter is none, as in "R&D". Nor is one in "Nausea &vomiting".
    (Flaw::MacroCode, Wording::Free, "&",
        r"(?:^\s*|[=(:]\s*)(&+[A-Za-z_]\w+)(?:$|[^;\w])|\W(&+[A-Za-z]*(?:_|[A-Za-z][0-9])\w*)(?:$|[^;\w])"),
    (Flaw::MacroCode, Wording::Programmed, "&", r"\W(&+(?:[a-z]{2,}|[A-Z]{3,}))(?:$|[^;\w])"),
    (Flaw::MacroCode, Wording::Free, "%#",
        r"(?i)(%q?(?:sysfunc|sysevalf|eval|trim|left|cmpres|upcase|scan|substr|str|nrstr|bquote|superq))\(|(#by(?:va[lr][0-9(]|line\b))"),
    // Any character may be the escape character, and one such as '03'x does not print.
    (Flaw::Escape, Wording::Free, "{",
        r"(?i)([^\w\s]?\{ *(?:(?:super|sub|unicode|raw) [^{}]{1,40}\}|style *\w* *\[|(?:newline|nbspace|dagger|sigma|thispage|lastpage|pageof)[ 0-9]*\}))|(\{\^\w{1,3}\})"),
    // The older escapes: ^S={...}, ^R/RTF"...", ^n and ^_. "2^n" is a power.
    (Flaw::Escape, Wording::Free, "*{/'\"^~",
        r#"(\(\*(?i:ESC)\*\))|([^\w\s]S=\{)|([^\w\s]R/RTF ?['"]|[^\w\s]R['"]\\)|[A-Za-z]{2} ?([\^~](?:-?[0-9])?n)[(A-Z]|((?:[\^~]_){2,})"#),
    (Flaw::Escape, Wording::Free, "&<", r"(&(?:amp|lt|gt|le|ge|nbsp|#[0-9]{2,5});|</?(?:br|su[pb]) ?/?>)"),
    // R writes "<U+2265>", and UTF-8 that is read as Windows-1252 has "Ã©" for "é".
    (Flaw::LostCharacter, Wording::Free, "\u{fffd}<ÃÂâ",
        r"(\u{fffd}+|<U\+[0-9A-F]{4,8}>|Ã[\u{a1}-\u{bf}]|Â[\u{a0}°±²³µ®]|â[€‰].?)"),
    // "Crohn?s", "Sj?gren", "?g/L", "37 ?C" and "kg/m?", but not "pain?unknown".
    (Flaw::LostCharacter, Wording::Free, "?",
        r"[a-z](\?)s\b|\b[A-Z][a-z]?(\?)[a-z]{2}|(?:^|[\s(0-9])(\?)(?:g|mol|IU|kat)/|/(\?)L\b|[0-9(] ?(\?)[CF]\b|g/m(\?)"),
    // "Age ?65" and "Mean ? SD".
    (Flaw::LostCharacter, Wording::Stub, "?", r"(?:^|[\s(\[])(\?) ?(?:[0-9]|S[DE]\b)"),
    // "MedDRA?System", but not "Serious?Yes" and "page?id=1".
    (Flaw::LostCharacter, Wording::Programmed, "?",
        r"\p{L}(\?)(?:\p{L}{4,}|\p{Ll}{2,})(?:$|[\s),.])|(?:^|\s)(\?{3,})(?:$|\s)"),
    // "0-0.0" and "0.0 -0.0" are ranges, and "-0:30" is a time.
    (Flaw::NegativeZero, Wording::Free, "-−",
        r"(?:^|[\n\t(\[,;=<>]|[^0-9 ] ) *([-−](?:0(?:[.,]0+)?|\.0+))(?:$|[\s)\];%*(]|,[ -]|\.(?:$|\s))|(?:^|[\s(\[])([-−]0\.0+),"),
];

/// The first flaw of each kind in `text`.
pub(super) fn find(text: &str, wording: Wording) -> Vec<(Flaw, Range<usize>)> {
    static PATTERNS: LazyLock<Vec<(u128, Regex)>> = LazyLock::new(|| {
        let compiled = |pattern| Regex::new(pattern).expect("the pattern is valid");
        RULES.iter().map(|(.., signs, pattern)| (sign_set(signs), compiled(pattern))).collect()
    });
    let (signs, mut found) = (sign_set(text), Vec::<(Flaw, Range<usize>)>::new());
    for ((flaw, least, ..), (needed, pattern)) in RULES.iter().zip(&*PATTERNS) {
        if signs & needed != 0 && wording >= *least && pattern.is_match(text) {
            let group = pattern.captures(text).and_then(|all| all.iter().skip(1).flatten().next());
            found.extend(group.map(|group| (*flaw, group.range())));
        }
    }
    found.dedup_by_key(|(flaw, _)| *flaw);
    found.extend(rtf_code(text).map(|place| (Flaw::RtfCode, place)));
    found
}

/// A bit for each ASCII character in `text`. The last stands for all others too.
fn sign_set(text: &str) -> u128 {
    text.bytes().fold(0, |set, byte| set | 1 << byte.min(127))
}

/// The first control words that are no part of a path such as `C:\My Study\tab\b\t1.sas`.
fn rtf_code(text: &str) -> Option<Range<usize>> {
    /// After a letter, any other may be a slash that was typed the wrong way, as in "mg\ul".
    const IN_WORDS: [&str; 6] = ["line", "par", "tab", "super", "sub", "nosupersub"];
    static PATTERN: LazyLock<Regex> = LazyLock::new(|| {
        let rooted = r"(?:\b[A-Za-z]:|\\|\.)\\(?:[^\\\n:]*[^\\\s:]\\)*[^\\\s]*";
        let file = r"(?:\\[[:word:].-]+){1,12}\.[A-Za-z]";
        let sign = r"(?<sign>\\u-?[0-9]{3,5} ?\?|\\'[0-9a-f]{2})";
        let words = r"(?<words>(?:\\[a-z]+(?:-?[0-9]+)?)+)";
        Regex::new(&format!("{rooted}|{file}|{sign}|{words}")).expect("the pattern is valid")
    });
    let is_code = |words: regex::Match| {
        let names = words.as_str().split('\\').skip(1);
        let names = names.map(|word| word.trim_end_matches(|c: char| !c.is_ascii_lowercase()));
        let names = Vec::from_iter(names);
        let known = names.iter().filter(|name| Word::named(name.as_bytes()).is_some()).count();
        match names[..] {
            [only] if text[..words.start()].ends_with(char::is_alphanumeric) => {
                IN_WORDS.contains(&only)
            }
            _ => 2 * known > names.len(),
        }
    };
    let mut all = text.contains('\\').then(|| PATTERN.captures_iter(text))?;
    let code = all.find_map(|it| it.name("sign").or(it.name("words").filter(|it| is_code(*it))));
    code.map(|code| code.range())
}

impl Flaw {
    /// `place` is such as "a footnote".
    pub(super) fn diagnostic(self, place: &str) -> Diagnostic {
        let message = format!("{place} has {}", self.name());
        let remedy = match self {
            Self::Mask => "Have the program fill it in.",
            Self::MissingCount => "Have the program count an empty arm as 0.",
            Self::MacroCode => "See that it has a value and stands in double quotes.",
            Self::RtfCode => "Set PROTECTSPECIALCHARS=OFF there, or take it out.",
            Self::Escape => "See that ODS ESCAPECHAR is set, or take it out.",
            Self::LostCharacter => "Make the encodings of the session, program and data agree.",
            Self::NegativeZero => "Round the value before it is formatted.",
        };
        match self {
            Self::Mask | Self::MissingCount | Self::MacroCode => {
                Diagnostic::warning("placeholder-left", message, remedy)
            }
            Self::RtfCode | Self::Escape => Diagnostic::warning("code-leaked", message, remedy),
            Self::LostCharacter => Diagnostic::warning("character-lost", message, remedy),
            Self::NegativeZero => Diagnostic::warning("negative-zero", message, remedy),
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Mask => "a placeholder from the shell",
            Self::MissingCount => "an N with no value",
            Self::MacroCode => "an unresolved macro variable or function",
            Self::RtfCode => "RTF code that prints as text",
            Self::Escape => "an escape that prints as text",
            Self::LostCharacter => "the trace of a character that was lost",
            Self::NegativeZero => "a zero with a minus sign",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each text has its flaw between `«` and `»`.
    fn finds(flaw: Flaw, wording: Wording, texts: &[&str]) {
        for marked in texts {
            let text = marked.replace(['«', '»'], "");
            let place = marked.find('«').unwrap()..marked.find('»').unwrap() - '«'.len_utf8();
            assert_eq!(find(&text, wording), [(flaw, place)], "{marked}");
        }
    }

    fn passes(wording: Wording, texts: &[&str]) {
        for text in texts {
            assert_eq!(find(text, wording), [], "{text}");
        }
    }

    #[test]
    #[rustfmt::skip]
    fn placeholders_are_told_from_masked_ids_and_ampersands() {
        finds(Flaw::Mask, Wording::Free, &[
            "«x.xxx»", "40 («xx.x»)", "<«0.xxx»", "(-«X.X», 2.0)", "Placebo\n(«N=XX»)", "«xx»",
            "MedDRA version «xx.x».", "3 («xx%»)",
        ]);
        finds(Flaw::Mask, Wording::Programmed, &["Data cut-off: «DDMMMYYYY»"]);
        finds(Flaw::MissingCount, Wording::Free, &["A («N = .»)", "A «(N=)»", "«n=NA»"]);
        finds(Flaw::MacroCode, Wording::Free, &[
            "(N=«&n1»)", "«&trt».", "Week «&&wk_1»", "Cut-off: «&cutdt»", "«%sysfunc»(today())",
            "Site «#byval1»",
        ]);
        finds(Flaw::MacroCode, Wording::Programmed, &["Run on «&sysdate» by", "Study «&STUDY»."]);
        passes(Wording::Programmed, &[
            "101-XXX", "XXX-XX-1234", "XXXX", "46,XX", "XX", "T88.XX", "xxx.xxx@site.org", "Drug X",
            "xxJAN2026", "2026-xx-xx", "R&D", "Signs & Symptoms", "Head &Neck", "Q&A1", "H&E",
            "Date (DDMMMYYYY)", "N=.5", "n = number", "n = x + y", "Mean = .", "%CV(a)", "Max.x",
        ]);
        passes(Wording::Free, &["nausea &vomiting", "NAUSEA &VOMITING"]);
    }

    #[test]
    #[rustfmt::skip]
    fn code_is_told_from_paths_and_slashes() {
        finds(Flaw::RtfCode, Wording::Free, &[
            r"Age «\brdrb\brdrs»", r"«\li200» Mean", r"Dose«\line» (mg)", r"{«\super» a}",
            r"3600]«\pn\par\li0\brdrt»", r"«\u8805?»65", r"C:\a\t.sas «\b» Draft",
        ]);
        finds(Flaw::Escape, Wording::Free, &[
            "Age«^{super a}»", "«~{unicode 2265}» 65", "«{newline}»", "«`{style [»color=red]x}",
            "«(*ESC*)»n", "«^S={»just=c}", "Placebo«^n»(N=8)", "Age«{^a}»", "a «&amp;» b", "«|R/RTF'»x'",
        ]);
        passes(Wording::Programmed, &[
            r"C:\My Study\tab\b\t1.sas", r"\\server\sub\par\line", r"..\tab\i", r"prog\tab\b\t.sas",
            r"Source: D:\line", r"mg\ul", r"and\or", r"CORP\sb1234", r"CORP\u12345", r"Y \ N",
            r"study\output\tab", "2^n", "10^9/L", "kg/m^2", "{a}", "~5 mg", "S={1, 2}",
        ]);
    }

    #[test]
    #[rustfmt::skip]
    fn a_lost_character_is_told_from_a_question() {
        finds(Flaw::LostCharacter, Wording::Free, &[
            "Crohn«?»s disease", "Sj«?»gren", "5 «?»g/L", "37«?»C", "BMI (kg/m«?»)", "«\u{fffd}» 65",
            "«<U+2265>»65", "«â‰¥»65", "Caf«Ã©»",
        ]);
        finds(Flaw::LostCharacter, Wording::Stub, &["Age «?»65", "Grade «?» 3", "Mean «?» SD"]);
        finds(Flaw::LostCharacter, Wording::Programmed, &["MedDRA«?»System Organ Class", "«?»65"]);
        passes(Wording::Stub, &["?allergy", "pain?unknown", "Ongoing? 1=Yes"]);
        passes(Wording::Programmed, &[
            "Serious?", "Serious?Yes", "Serious?\nRelated?", "Serious?/Related?", "Ongoing? 1=Yes",
            "see a.org/page?item=1", "??JAN2026", "2026-??-??", "? = unknown", "SÃO PAULO",
        ]);
        passes(Wording::Free, &["?allergy", "pain?unknown", "? 2 days", "???"]);
    }

    #[test]
    #[rustfmt::skip]
    fn a_negative_zero_is_told_from_a_range() {
        finds(Flaw::NegativeZero, Wording::Free, &[
            "«-0.0»", " «-0.00» (1.20)", "(«-0.0»,0.5)", "(-1.2, «−0.0»)", "«-0»", "«-0,0»", "«-.000»",
            "1.0 («-0.0»%)", "12\n«-0.0»", "Slope «-0.0».",
        ]);
        passes(Wording::Programmed, &[
            "-0.01", "-0.5", "-0,5", "0-0.0", "0.0 -0.0", "-0:30", "101-0", "A-0", "-0.0001", "-007",
        ]);
    }
}
