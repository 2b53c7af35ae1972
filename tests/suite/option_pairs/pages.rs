//! Judges the printed pages of any result by those of its input, with the tests' own RTF reader.

use std::collections::HashSet;
use std::sync::LazyLock;

use regex::Regex;
use rtfpage::{NumberPages, Options};

use super::choices::{LINE_BELOW, NOTE, TITLE_WORDS};
use crate::support::printed::{Line, Page, words};

static NUMBER: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"Page\s+(\d+)\s+of\s+(\d+)").unwrap());

fn lines(page: &Page) -> impl Iterator<Item = &Line> {
    page.header.iter().chain(&page.body).chain(&page.footer)
}

/// The pages without the words that the options add.
pub fn without_users_words(mut pages: Vec<Page>) -> Vec<Page> {
    let suffix = format!(" {TITLE_WORDS}");
    for page in &mut pages {
        page.body.retain(|line| ![LINE_BELOW, NOTE].contains(&line.cells.concat().trim()));
        let cells = page.body.iter_mut().flat_map(|line| &mut line.cells);
        cells
            .filter(|cell| cell.contains(&suffix))
            .for_each(|cell| *cell = cell.replace(&suffix, ""));
    }
    pages
}

/// The letters and digits of each line of each cell, unless an option may rewrite or remove it.
pub fn lasting_words(pages: &[Page]) -> HashSet<String> {
    static FLEETING: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?i)\{|page|\d\s*(/|of)\s*\d|cont|fortsetzung").unwrap());
    let texts =
        pages.iter().flat_map(lines).flat_map(|line| &line.cells).flat_map(|cell| cell.lines());
    texts
        .filter(|text| !FLEETING.is_match(text))
        .map(letters)
        .filter(|own| !own.is_empty())
        .collect()
}

fn letters(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphanumeric).collect()
}

/// One of the input's [`lasting_words`] that no page shows.
pub fn lost_line<'w>(of_input: &'w HashSet<String>, pages: &[Page]) -> Option<&'w String> {
    let texts =
        pages.iter().flat_map(lines).flat_map(|line| &line.cells).flat_map(|cell| cell.lines());
    let shown: HashSet<String> = texts.map(letters).collect();
    of_input.iter().find(|text| !shown.contains(*text))
}

/// Whether each page says in digits that it is page x of the file's y.
pub fn are_numbered(pages: &[Page]) -> bool {
    pages.iter().enumerate().all(|(index, page)| {
        numbers(page).contains(&format!("Page {} of {}", index + 1, pages.len()))
    })
}

fn numbers(page: &Page) -> Vec<String> {
    let cells = lines(page).flat_map(|line| &line.cells);
    cells.flat_map(|cell| NUMBER.find_iter(cell)).map(|found| words(found.as_str())).collect()
}

/// For the result of a file whose pages [`are_numbered`]: a page with another number than its own.
pub fn false_number(pages: &[Page], options: &Options) -> Option<String> {
    let mut all = pages.iter().enumerate().filter(|_| options.number_pages != NumberPages::Table);
    all.find_map(|(index, page)| {
        let (shown, own) = (numbers(page), format!("Page {} of {}", index + 1, pages.len()));
        (!shown.is_empty() && !shown.contains(&own)).then(|| format!("{shown:?} on {own}"))
    })
}
