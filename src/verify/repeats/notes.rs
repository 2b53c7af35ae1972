//! Checks what `--page-notes` leaves out: only whole footnote lines that another page shows, and
//! whose marker is not on this page.

use rustc_hash::FxHashSet;

use super::input_lines::InputLines;
use crate::verify::reading::{Line, Reading, is_copy};
use crate::verify::{Fault, Verdict};

/// The lines that were left off a page.
struct OmittedLines {
    /// An entry on that page.
    entry: usize,
    block: usize,
    lines: Vec<String>,
}

#[derive(Default)]
pub(super) struct Omissions(Vec<OmittedLines>);

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n').filter(|line| !line.trim().is_empty())
}

/// Markers such as `[a]`. Those in round brackets or with none cannot be told from data.
fn markers(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices('[').filter_map(|(at, _)| {
        let length = text[at..].bytes().take(5).position(|byte| byte == b']')?;
        Some(&text[at..=at + length])
    })
}

impl Omissions {
    /// The lines that `new` lacks; `None` if it differs from `old` in more.
    pub(super) fn between(input: &InputLines, old: Line, new: Line) -> Option<Vec<String>> {
        if input.is_copy(old, new, "") {
            return Some(Vec::new());
        }
        if !input.options.page_notes || old.columns() != new.columns() || old.filled().count() != 1
        {
            return None;
        }
        let mut omitted = Vec::new();
        for (old, new) in old.texts().zip(new.texts()) {
            let mut kept = lines(&new).peekable();
            for line in lines(&old) {
                if kept.next_if(|kept| is_copy(line, kept, "")).is_none() {
                    omitted.push(line.to_owned());
                }
            }
            if kept.next().is_some() {
                return None;
            }
        }
        Some(omitted)
    }

    pub(super) fn add(&mut self, entry: usize, block: usize, lines: Vec<String>) {
        if !lines.is_empty() {
            self.0.push(OmittedLines { entry, block, lines });
        }
    }

    /// Notes that one of the input's own lines has lost some of its text.
    pub(super) fn add_from_original(
        &mut self,
        input: &InputLines,
        entry: usize,
        lost: Vec<String>,
    ) -> Verdict {
        let line = input.line(entry);
        if !input.options.page_notes
            || line.filled().count() != 1
            || input.reads_as_data(entry, |_| false)
        {
            return Err(input.fault(entry, "text is left out that is not a note"));
        }
        self.add(entry, input.entries[entry].block as usize, lost);
        Ok(())
    }

    pub(super) fn all_of(line: Line) -> Vec<String> {
        lines(&line.first_text()).map(String::from).collect()
    }

    /// `cuts` are the entries with which the added pages start, in order.
    pub(super) fn check(mut self, input: &InputLines, output: &Reading, cuts: &[usize]) -> Verdict {
        if self.0.is_empty() {
            return Ok(());
        }
        let mut shown = FxHashSet::default();
        for block in output.document.body.iter().chain(output.document.margin_blocks()) {
            let line = Line::Read(output, block);
            if line.filled().nth(1).is_none() {
                shown.extend(lines(&line.first_text()).map(|text| input.wording.comparable(text)));
            }
        }
        self.0.sort_by_key(|omission| omission.entry);
        let (mut page, mut carried) = (0..0, FxHashSet::default());
        for OmittedLines { entry, block, lines } in &self.0 {
            if !page.contains(entry) {
                let (sheet, next) =
                    (input.sheet_of(*entry), cuts.partition_point(|cut| cut <= entry));
                let start = cuts[..next].last().map_or(0, |cut| *cut).max(sheet.start);
                page = start..cuts.get(next).map_or(sheet.end, |cut| sheet.end.min(*cut));
                carried.clear();
                let rows = page.clone().map(|row| input.line(row));
                for text in rows.filter(|row| row.filled().nth(1).is_some()).flat_map(Line::texts) {
                    carried.extend(markers(&text).map(String::from));
                }
            }
            for line in lines {
                let marker =
                    markers(line).next().filter(|marker| line.trim_start().starts_with(marker));
                if marker.is_some_and(|marker| carried.contains(marker)) {
                    return Err(Fault::at(*block, "a note is left off a page that has its marker"));
                }
                if !shown.contains(&input.wording.comparable(line)) {
                    return Err(Fault::at(*block, "a note is left out that stands on no page"));
                }
            }
        }
        Ok(())
    }
}
