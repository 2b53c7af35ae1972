//! Turns bytes into characters and back: Windows code pages, font charsets and the Symbol font.

use encoding_rs::Encoding;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Charset {
    CodePage(&'static Encoding),
    Symbol,
}

impl Charset {
    pub(crate) const WESTERN: Self = Self::CodePage(encoding_rs::WINDOWS_1252);

    /// `\ansicpg0` and code pages that are not known read as Western.
    pub(crate) fn of_document(code_page: i32) -> Self {
        Self::of_code_page(code_page).unwrap_or(Self::WESTERN)
    }

    pub(crate) fn of_code_page(code_page: i32) -> Option<Self> {
        let encoding = match code_page {
            932 => encoding_rs::SHIFT_JIS,
            936 | 54_936 => encoding_rs::GBK,
            949 => encoding_rs::EUC_KR,
            950 => encoding_rs::BIG5,
            866 => encoding_rs::IBM866,
            10_000 => encoding_rs::MACINTOSH,
            65_001 => encoding_rs::UTF_8,
            874 | 1250..=1258 => Encoding::for_label(format!("windows-{code_page}").as_bytes())?,
            _ => return None,
        };
        Some(Self::CodePage(encoding))
    }

    /// The meaning of a GDI character set, as in `\fcharset`. `None` leaves it to the document.
    pub(crate) fn of_font(charset: i32) -> Option<Self> {
        Self::of_code_page(match charset {
            2 => return Some(Self::Symbol),
            0 => 1252,
            77 => 10_000,
            128 => 932,
            129 => 949,
            134 => 936,
            136 => 950,
            161 => 1253,
            162 => 1254,
            163 => 1258,
            177 => 1255,
            178 => 1256,
            186 => 1257,
            204 => 1251,
            222 => 874,
            238 => 1250,
            _ => return None,
        })
    }

    /// Whether `byte` starts a pair whose second byte may look like ASCII.
    pub(crate) fn is_lead_byte(self, byte: u8) -> bool {
        match self {
            Self::CodePage(encoding) if encoding == encoding_rs::SHIFT_JIS => {
                matches!(byte, 0x81..=0x9f | 0xe0..=0xfc)
            }
            Self::CodePage(encoding) if encoding == encoding_rs::UTF_8 => false,
            Self::CodePage(encoding) => !encoding.is_single_byte() && byte > 0x80,
            Self::Symbol => false,
        }
    }

    pub(crate) fn decode(self, bytes: &[u8], text: &mut String) {
        match self {
            Self::CodePage(encoding) => {
                text.push_str(&encoding.decode_without_bom_handling(bytes).0)
            }
            Self::Symbol => text.extend(bytes.iter().copied().map(symbol)),
        }
    }
}

/// Adobe's Symbol encoding, from 0x20 and from 0xA0.
const SYMBOL_LOW: &str = concat!(
    " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_",
    "‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼",
);
const SYMBOL_HIGH: &str = concat!(
    "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓",
    "◊⟨®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪\u{fffd}⟩∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭",
);

/// The character that a byte shows in the Symbol font: `a` is α.
pub(crate) fn symbol(byte: u8) -> char {
    let sign = match byte {
        0x00..0x20 => Some(char::from(byte)),
        0x20..0xa0 => SYMBOL_LOW.chars().nth(usize::from(byte - 0x20)),
        0xa0..=0xff => SYMBOL_HIGH.chars().nth(usize::from(byte - 0xa0)),
    };
    sign.unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// The byte that stands for a character in the Symbol font.
pub(crate) fn symbol_code(character: char) -> Option<u8> {
    let character = match character {
        char::REPLACEMENT_CHARACTER => return None,
        // Unicode has each of these signs twice.
        '\u{B5}' => '\u{3BC}',
        '\u{2126}' => '\u{3A9}',
        '\u{2206}' => '\u{394}',
        '\u{2219}' => '\u{22C5}',
        '\u{2329}' => '\u{27E8}',
        '\u{232A}' => '\u{27E9}',
        other => other,
    };
    let mut all =
        (0x20..=0x7F).zip(SYMBOL_LOW.chars()).chain((0xA0..=0xFF).zip(SYMBOL_HIGH.chars()));
    all.find(|(_, sign)| *sign == character).map(|(code, _)| code)
}
