//! The encoding of a list. Excel's plain CSV is in the machine's code page, and does not say which.

use std::cmp::Reverse;
use std::collections::HashSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use crate::cli::message::Message;
use crate::cli::text;

const CODE_PAGES: [&str; 16] = [
    "windows-1252",
    "gbk",
    "shift_jis",
    "big5",
    "euc-kr",
    "windows-1250",
    "windows-1251",
    "windows-1253",
    "windows-1254",
    "windows-1255",
    "windows-1256",
    "windows-1257",
    "windows-1258",
    "windows-874",
    "macintosh",
    "ibm866",
];
/// Code page 850 from 0x80, which "CSV (MS-DOS)" is in. Its common letters are those of 437.
const DOS: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
                   └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";

/// The text with `\n` for every line end. A code page is told by the `known` words that it gives,
/// and a note tells if they do not settle it.
pub fn decode(bytes: &[u8], known: &[String]) -> (String, Option<Message>) {
    if let Ok(text) = text::decode(bytes) {
        return (text, None);
    }
    let read = |encoding: &'static Encoding| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
        Some((encoding.name(), text.into_owned()))
    };
    let table: Vec<char> = DOS.chars().collect();
    let letter = |byte: &u8| {
        table.get(usize::from(*byte).wrapping_sub(0x80)).copied().unwrap_or(char::from(*byte))
    };
    let dos = ("code page 850", bytes.iter().map(letter).collect::<String>());
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // The detector knows neither of these. "CSV (Macintosh)" ends its lines in CR alone.
    let first = match guess.is_single_byte() {
        true if !bytes.contains(&b'\n') => read(encoding_rs::MACINTOSH),
        true if is_western(bytes) && has_dos_letters(bytes) => Some(dos.clone()),
        true if is_western(bytes) && guess != encoding_rs::WINDOWS_1250 => {
            read(encoding_rs::WINDOWS_1252)
        }
        _ => read(guess),
    };
    let others = CODE_PAGES.iter().filter_map(|label| read(Encoding::for_label(label.as_bytes())?));

    let words: HashSet<&str> = known.iter().flat_map(|own| foreign_words(own)).collect();
    let hits = |text: &str| foreign_words(text).filter(|word| words.contains(word)).count();
    let all = first.into_iter().chain(others).chain([dos.clone()]);
    let (name, text) = all.min_by_key(|(_, text)| Reverse(hits(text))).unwrap_or(dos);
    let note = (hits(&text) == 0).then(|| {
        let message = format!("the list does not state its encoding, and is read as {name}");
        Message::note(
            "list-encoding-guessed",
            message,
            "If a title has wrong letters, save the list as \"CSV UTF-8\".",
        )
    });
    (text::with_plain_line_ends(&text), note)
}

/// Each run of characters outside ASCII, with the letters and digits that touch it.
fn foreign_words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|own: char| own.is_ascii() && !own.is_ascii_alphanumeric())
        .filter(|word| !word.is_ascii())
}

/// Whether bytes outside ASCII stand alone or in pairs, as accents do and other alphabets do not.
fn is_western(bytes: &[u8]) -> bool {
    !bytes.windows(3).any(|own| own.iter().all(|byte| !byte.is_ascii()))
}

/// DOS has ü, é, ä, ç, è and ö where Windows has signs that no word has inside it.
fn has_dos_letters(bytes: &[u8]) -> bool {
    bytes.windows(3).any(|own| {
        own[0].is_ascii_alphabetic()
            && b"\x81\x82\x84\x87\x8a\x94".contains(&own[1])
            && (own[2].is_ascii_lowercase() || own[2] == 0xe1)
    })
}
