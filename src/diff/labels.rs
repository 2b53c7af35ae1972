//! Finds the rows at the top of a page that only repeat the label of a group that is still open.

use rustc_hash::FxHashMap;

use super::content::Content;
use super::lines::{Lines, Role, commonest};
use super::text::Wording;
use crate::Length;
use crate::report::without_continued;

/// Wording that is neither known nor given must be used this often to be believed.
const FEWEST_USES: usize = 2;
/// A label is among its row's first filled cells: only keys come before it.
const LABEL_COLUMNS: usize = 6;

/// What labels of one level have in common. A row closes the group of the last that looked like it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Look {
    column: usize,
    cells: usize,
    indent: Length,
    leading_spaces: usize,
    is_bold: bool,
}

/// Marks the repeated labels, and moves the top of each page and table down past them.
pub(super) fn mark_repeats(content: &mut Content, wording: &Wording) {
    let mut found = repeats(content, wording, &|_| true);
    let is_known = |added: &str| without_continued(&format!("x {added}"), wording.options) == "x";
    // An edit inside a repeated label looks like another wording, but a file has only one.
    let added = || found.iter().map(|(_, added)| added.as_str()).filter(|added| !added.is_empty());
    let own = commonest(added())
        .filter(|(own, uses)| *uses >= FEWEST_USES && !own.contains(char::is_numeric))
        .filter(|_| !added().any(is_known))
        .map(|(own, _)| own.to_owned());
    let is_wording =
        |added: &str| added.is_empty() || is_known(added) || own.as_deref() == Some(added);
    if !added().all(is_wording) {
        found = repeats(content, wording, &is_wording);
    }
    for (index, _) in found {
        content.items[index].is_repeat = true;
        let opens_table = content.items[index].opens_table;
        if let Some(next) = content.items.get_mut(index + 1) {
            (next.opens_page, next.opens_table) = (true, next.opens_table || opens_table);
        }
    }
}

/// Each item that repeats an open label, with the words that it adds.
fn repeats(
    content: &Content,
    wording: &Wording,
    is_wording: &dyn Fn(&str) -> bool,
) -> Vec<(usize, String)> {
    let file = &content.file;
    let mut found = Vec::new();
    // The last item of each look, with and without data beside it.
    let mut open = FxHashMap::<(Look, bool), usize>::default();
    let (mut page_top, mut is_at_top, mut last_repeated) = (0, false, None);
    for (index, item) in content.items.iter().enumerate() {
        if item.opens_page {
            (page_top, is_at_top, last_repeated) = (index, true, None);
        }
        let cells = file.cells(item.line);
        let filled = || (0..cells.len()).filter(|cell| !cells[*cell].exact.is_empty());
        let last_filled = filled().next_back();
        let repeated = filled().next().filter(|_| is_at_top).and_then(|column| {
            let look = look(file, item.line, column);
            [false, true].into_iter().find_map(|has_data| {
                // Labels are repeated once each, outermost first.
                let label = *open.get(&(look, has_data)).filter(|l| Some(**l) > last_repeated)?;
                let added = addition(file, content.items[label].line, item.line, column, wording)?;
                // With nothing added, only its role tells a repeated label from a doubled row.
                let is_label = file.lines[item.line].role == Role::Label
                    && last_filled == Some(column)
                    && label + 1 < page_top;
                let says_so = !added.is_empty() && is_wording(added);
                (says_so || (added.is_empty() && is_label)).then_some((label, added))
            })
        });
        is_at_top = repeated.is_some();
        if let Some((label, added)) = repeated {
            found.push((index, added.to_owned()));
            last_repeated = Some(label);
            continue;
        }
        for column in filled().take(LABEL_COLUMNS) {
            open.insert((look(file, item.line, column), last_filled != Some(column)), index);
        }
    }
    found
}

/// What `copy` adds to the text of `label`, if it is otherwise the same or has fewer cells filled.
fn addition<'f>(
    file: &'f Lines,
    label: usize,
    copy: usize,
    column: usize,
    wording: &Wording,
) -> Option<&'f str> {
    let text = |line: usize, cell: usize| file.text(file.cells(line)[cell].exact);
    let mut others = (0..file.cells(copy).len()).filter(|cell| *cell != column);
    others.all(|cell| ["", text(label, cell)].contains(&text(copy, cell))).then_some(())?;
    let name = without_continued(text(label, column), wording.options);
    let added = text(copy, column).strip_prefix(name)?;
    (!added.starts_with(char::is_alphanumeric)).then(|| added.trim_start())
}

fn look(file: &Lines, line: usize, column: usize) -> Look {
    let document = file.document;
    let paragraph = document.parts(file.block(line)).nth(column).and_then(<[_]>::first);
    let format = paragraph.map(|paragraph| &document.paragraph_formats[paragraph.format]);
    let runs = || paragraph.into_iter().flat_map(|paragraph| document.visible_runs(paragraph));
    let letters = runs().flat_map(|run| document.run_text(run).chars());
    let first_word = runs().find(|run| !document.run_text(run).trim().is_empty());
    Look {
        column,
        cells: file.cells(line).len(),
        indent: format.map_or(Length::ZERO, |format| format.left_indent + format.first_indent),
        leading_spaces: letters.take_while(|letter| letter.is_whitespace()).count(),
        is_bold: first_word.is_some_and(|run| document.char_formats[run.format].bold),
    }
}
