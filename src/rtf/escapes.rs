//! SAS's inline escapes, which stay literal text when the program sets no `ODS ESCAPECHAR`.

use crate::rtf::document::Script;

/// `(*ESC*)` starts an escape in SAS whatever the escape character is.
const UNIVERSAL: &str = "(*ESC*)";
/// In the order of Unicode, from U+03B1. `_U` after a name makes it a capital.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi \
                     omicron pi rho sigmaf sigma tau upsilon phi chi psi omega";
/// No escape for one character is longer.
const LONGEST_ARGUMENT: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Escape {
    /// `^{unicode 2265}` or `^{dagger}`, whole.
    Sign(char),
    /// The opening `^{super ` or `^{sub `.
    Script(Script),
}

/// What follows the `^{` with which `text` starts.
pub(crate) fn opening(text: &str, escape_char: char) -> Option<&str> {
    text.strip_prefix(UNIVERSAL).or_else(|| text.strip_prefix(escape_char))?.strip_prefix('{')
}

/// The escape with which `text` starts, and its length.
pub(crate) fn read(text: &str, escape_char: char) -> Option<(Escape, usize)> {
    let inner = opening(text, escape_char)?.trim_start_matches(' ');
    let (name, rest) = inner.split_at(inner.find(|c: char| !c.is_ascii_alphabetic())?);
    let argument = rest.trim_start_matches(' ');
    let script = |script| {
        rest.starts_with(' ').then_some((Escape::Script(script), text.len() - argument.len()))
    };
    let sign = |of: fn(&str) -> Option<char>| {
        let end = argument.bytes().take(LONGEST_ARGUMENT).position(|byte| byte == b'}')?;
        let sign = of(&argument[..end].trim_end_matches(' ').to_ascii_lowercase())?;
        Some((Escape::Sign(sign), text.len() - argument.len() + end + 1))
    };
    match name.to_ascii_lowercase().as_str() {
        "super" => script(Script::Super),
        "sub" => script(Script::Sub),
        "unicode" => sign(|argument| named(argument).or_else(|| numbered(argument))),
        "dagger" => sign(|argument| argument.is_empty().then_some('†')),
        _ => None,
    }
}

/// `text` in a form that `--symbols` does not change, so that input and output can be compared.
pub(crate) fn resolved(mut text: &str) -> String {
    let mut shown = String::new();
    while let Some(next) = text.chars().next() {
        let (escape, length) = read(text, next).unwrap_or((Escape::Sign(next), next.len_utf8()));
        match escape {
            Escape::Sign('}') | Escape::Script(_) => {}
            Escape::Sign(sign) => shown.push(sign),
        }
        text = &text[length..];
    }
    shown.replace(">=", "≥").replace("<=", "≤").replace("+/-", "±")
}

fn named(name: &str) -> Option<char> {
    let (name, first) = name.strip_suffix("_u").map_or((name, 0x3b1), |name| (name, 0x391));
    let letter = GREEK.split(' ').zip(first..).find(|(known, _)| *known == name);
    letter.and_then(|(_, code)| char::from_u32(code)).filter(|letter| letter.is_alphabetic())
}

/// `2265` or `'2265'x`. Controls and noncharacters are not text.
fn numbered(code: &str) -> Option<char> {
    let digits = code.strip_suffix('x').unwrap_or(code).trim_matches(['\'', '"']);
    let is_hex = digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    let sign = char::from_u32(u32::from_str_radix(digits, 16).ok().filter(|_| is_hex)?)?;
    let is_special = matches!(sign, '\u{fdd0}'..='\u{fdef}' | '\u{fff0}'..='\u{ffff}');
    (!sign.is_control() && !is_special).then_some(sign)
}
