//! Reads the text on each page of an RTF file. It shares no code with rtfpage, so it can judge it.
//!
//! Nothing is measured: a page ends only at an explicit break. Lines and pages without text are left out.

use std::mem::take;

/// A paragraph, which has one cell, or a table row.
///
/// `\line` reads as a line feed, and a field as its name in braces, such as `{PAGE}`.
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub cells: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Page {
    pub header: Vec<Line>,
    pub body: Vec<Line>,
    pub footer: Vec<Line>,
}

/// The words of `text`, one space apart.
pub fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub fn pages(rtf: &[u8]) -> Vec<Page> {
    let mut reader = Reader::default();
    let mut rest = rtf;
    while let [byte, tail @ ..] = rest {
        rest = tail;
        match byte {
            b'{' => reader.outer.push(reader.group),
            b'}' => reader.group = reader.outer.pop().expect("balanced braces"),
            b'\\' => rest = reader.control(rest),
            b'\r' | b'\n' => {}
            _ => reader.character(char::from(*byte)),
        }
    }
    reader.end_line(BODY);
    reader.pages
}

const BODY: usize = 0;
const HEADER: usize = 1;
const FOOTER: usize = 2;

/// The state that a closing brace restores.
#[derive(Clone, Copy, Default)]
struct Group {
    story: usize,
    is_skipped: bool,
    is_field_instruction: bool,
    is_in_table: bool,
    /// `\uc0` is in force, so no fallback character follows `\uN`.
    has_no_fallback: bool,
}

/// The body, the page header or the page footer, as far as it has been read.
#[derive(Default)]
struct Story {
    text: String,
    cells: Vec<String>,
    lines: Vec<Line>,
}

#[derive(Default)]
struct Reader {
    group: Group,
    outer: Vec<Group>,
    stories: [Story; 3],
    pages: Vec<Page>,
    is_fallback_next: bool,
    after_page_break: bool,
    after_section_break: bool,
}

impl Reader {
    /// Reads what follows a backslash, and returns the rest.
    fn control<'a>(&mut self, rtf: &'a [u8]) -> &'a [u8] {
        let ascii = |bytes| std::str::from_utf8(bytes).unwrap();
        let letters = rtf.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        if letters == 0 {
            match rtf[0] {
                b'\'' => {
                    self.character(u8::from_str_radix(ascii(&rtf[1..3]), 16).unwrap().into());
                    return &rtf[3..];
                }
                b'*' => self.group.is_skipped |= !rtf.starts_with(br"*\fldinst"),
                b'~' => self.character(' '),
                byte => self.character(byte.into()),
            }
            return &rtf[1..];
        }
        let (word, rest) = rtf.split_at(letters);
        let digits = rest.iter().take_while(|byte| matches!(byte, b'-' | b'0'..=b'9')).count();
        let (number, rest) = rest.split_at(digits);
        if !self.group.is_skipped {
            self.word(ascii(word), ascii(number).parse().ok());
        }
        rest.strip_prefix(b" ").unwrap_or(rest)
    }

    fn word(&mut self, word: &str, number: Option<i32>) {
        let story = self.group.story;
        match word {
            "fonttbl" | "colortbl" | "stylesheet" | "info" | "pict" | "fldrslt" | "headerf" => {
                self.group.is_skipped = true
            }
            "header" | "footer" => {
                self.group.story = if word == "header" { HEADER } else { FOOTER };
                self.stories[self.group.story] = Story::default();
            }
            "fldinst" => {
                self.stories[story].text.push_str("{}");
                self.group.is_field_instruction = true;
            }
            "chpgn" => self.stories[story].text.push_str("{PAGE}"),
            "uc" => self.group.has_no_fallback = number == Some(0),
            "u" => {
                self.character(char::from_u32((number.unwrap() as u16).into()).unwrap_or('?'));
                self.is_fallback_next = !self.group.has_no_fallback;
            }
            "tab" => self.character(' '),
            "line" => self.character('\n'),
            "pard" => self.group.is_in_table = false,
            "intbl" => self.group.is_in_table = true,
            "par" if self.group.is_in_table => self.character('\n'),
            "par" | "row" => self.end_line(story),
            "cell" => {
                let Story { text, cells, .. } = &mut self.stories[story];
                cells.push(take(text));
            }
            "page" if !self.group.is_in_table => {
                self.end_line(BODY);
                self.after_page_break = true;
            }
            "page" | "pagebb" if number != Some(0) => self.after_page_break = true,
            "sect" => {
                self.end_line(BODY);
                self.after_section_break = true;
            }
            "sbknone" => self.after_section_break = false,
            _ => {}
        }
    }

    fn character(&mut self, character: char) {
        if self.group.is_skipped || take(&mut self.is_fallback_next) {
            return;
        }
        let text = &mut self.stories[self.group.story].text;
        if !self.group.is_field_instruction {
            text.push(character);
        } else if character.is_ascii_uppercase() {
            text.insert(text.len() - 1, character);
        }
    }

    fn end_line(&mut self, story: usize) {
        let Story { text, cells, lines } = &mut self.stories[story];
        let (text, mut cells) = (take(text), take(cells));
        if cells.is_empty() {
            cells.push(text);
        }
        if cells.iter().all(|cell| cell.trim().is_empty()) {
            return;
        }
        if story != BODY {
            return lines.push(Line { cells });
        }
        let is_after_break = take(&mut self.after_page_break) | take(&mut self.after_section_break);
        if is_after_break || self.pages.is_empty() {
            let [header, footer] = [HEADER, FOOTER].map(|story| self.stories[story].lines.clone());
            self.pages.push(Page { header, body: Vec::new(), footer });
        }
        self.pages.last_mut().unwrap().body.push(Line { cells });
    }
}
