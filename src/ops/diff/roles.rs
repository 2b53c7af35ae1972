//! Agrees on one set of roles for both files.
//!
//! Each file has its own model, so the same words may be a title in one, where they head a page,
//! and a caption in the other. What both say is pooled by the words that it concerns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lines::{ComparedCell, LineRole, Lines, TextLine};
use crate::rtf::document::PAGE_FIELDS;
use crate::rtf::syntax::Span;
use crate::text::same::fills_fields;

/// Far more than the lines with a page field on one page.
const MOST_TEMPLATES: usize = 32;

/// What some words were taken for, anywhere in either file.
#[derive(Clone, Copy, Default)]
pub(super) struct Votes {
    pub title: bool,
    pub heading: bool,
    pub table_note: bool,
    pub footnote: bool,
    /// They belong to one of several tables on a page, so their place among the rows counts.
    is_local: bool,
    body: bool,
    /// For each file, a checksum of the rows after which the words stand.
    places: [u64; 2],
}

pub(super) struct Roles(FxHashMap<u64, Votes>);

impl Roles {
    pub(super) fn agree(files: [&Lines; 2]) -> Self {
        let mut all = FxHashMap::<u64, Votes>::default();
        for line in files.iter().flat_map(|file| &file.lines) {
            match line.role {
                LineRole::Header | LineRole::Title => all.entry(line.key).or_default().title = true,
                LineRole::Heading => all.entry(line.key).or_default().heading = true,
                LineRole::TableNote => all.entry(line.key).or_default().table_note = true,
                LineRole::Footnote | LineRole::Footer => {
                    all.entry(line.key).or_default().footnote = true
                }
                LineRole::Caption | LineRole::Note => {
                    all.entry(line.key).or_default().is_local = true
                }
                LineRole::Text | LineRole::Label | LineRole::Restated | LineRole::Data => {}
            }
        }
        for (side, file) in files.into_iter().enumerate() {
            let mut place = 1;
            for (index, line) in file.lines.iter().enumerate() {
                if let Some(votes) = all.get_mut(&line.key) {
                    votes.body |= line.role == LineRole::Text || line.role.is_body_row();
                    votes.places[side] = votes.places[side].wrapping_add(place);
                } else if let [_, .., last] = file.cells(index) {
                    // The last column is no key, so pagination does not touch it.
                    let text = file.text(last.exact);
                    if !text.is_empty() {
                        place = u64::from(crc32fast::hash(text.as_bytes())) + 1;
                    }
                }
            }
        }
        Self(all)
    }

    /// Words in doubt are body if they stand in the same places in both files, since what is
    /// repeated on each page moves with the breaks.
    pub(super) fn of(&self, key: u64) -> Votes {
        let is_body =
            |votes: &&Votes| votes.is_local || (votes.body && votes.places[0] == votes.places[1]);
        self.0.get(&key).filter(|votes| !is_body(votes)).copied().unwrap_or_default()
    }

    /// Whether anything took these words for a title, a heading or a footnote.
    pub(super) fn is_suspected(&self, key: u64) -> bool {
        self.0.contains_key(&key)
    }
}

/// On one page, a title over several tables may look like the caption of the first. Makes it a title
/// again, if the other file has it as one over several tables, and never as a caption.
pub(super) fn restore_titles(file: &mut Lines, other: &Lines) {
    let shared = other.leaves.iter().filter(|leaf| leaf.tables > 1);
    let lines = shared.flat_map(|leaf| &other.lines[leaf.lines.clone()]);
    let mut titles: FxHashSet<u64> =
        lines.filter(|line| line.role == LineRole::Title).map(|line| line.key).collect();
    for caption in other.lines.iter().filter(|line| line.role == LineRole::Caption) {
        titles.remove(&caption.key);
    }
    for leaf in &mut file.leaves {
        for index in leaf.lines.clone() {
            let line = &mut file.lines[index];
            match line.role {
                LineRole::Header | LineRole::Title => {}
                LineRole::Caption | LineRole::Text if titles.contains(&line.key) => {
                    line.role = LineRole::Title;
                    leaf.last_heads.push(index);
                }
                _ => break,
            }
        }
    }
}

/// `file` with the roles that `other` gives the same words wherever it has them; `None` if they are
/// its own already. A gap or a short page can hide a role that the other file's pages show.
pub(super) fn as_in<'d>(file: &Lines<'d>, other: &Lines) -> Option<Lines<'d>> {
    let mut roles = FxHashMap::<u64, Option<LineRole>>::default();
    for line in &other.lines {
        roles.entry(line.key).or_insert(Some(line.role)).take_if(|role| *role != line.role);
    }
    let new_role = |line: &TextLine| {
        let is_settled = line.role.is_in_margin() || line.role == LineRole::Restated;
        let role = roles.get(&line.key).copied().flatten().filter(|_| !is_settled)?;
        let is_other = role != line.role && !(role.is_body_row() && line.role.is_body_row());
        (is_other && !role.is_in_margin() && role != LineRole::Restated).then_some(role)
    };
    file.lines.iter().find_map(new_role)?;
    let mut result = file.clone();
    result.lines.iter_mut().for_each(|line| line.role = new_role(line).unwrap_or(line.role));
    Some(result)
}

/// Gives lines whose page fields were written as digits the general form of those that have fields.
pub(super) fn restore_fields(file: &mut Lines, other: &Lines) {
    let has_field = |file: &Lines, line: usize| {
        file.cells(line).iter().any(|cell| file.text(cell.exact).contains(PAGE_FIELDS))
    };
    let may_be_title = |file: &Lines, line: usize| !file.lines[line].role.is_body_row();
    // Each line's cells in their general form, and as they stand.
    let mut templates: Vec<[Vec<String>; 2]> = Vec::new();
    for line in (0..other.lines.len()).filter(|l| may_be_title(other, *l) && has_field(other, *l)) {
        let texts = |form: fn(&ComparedCell) -> Span| {
            other.cells(line).iter().map(|cell| other.text(form(cell)).into()).collect()
        };
        let cells = [texts(|cell| cell.general), texts(|cell| cell.exact)];
        if templates.len() < MOST_TEMPLATES && !templates.contains(&cells) {
            templates.push(cells);
        }
    }
    for line in 0..file.lines.len() {
        if templates.is_empty() || has_field(file, line) {
            continue;
        }
        let cells = file.cells(line);
        let fits = |[general, exact]: &&[Vec<String>; 2]| {
            let mut all = general.iter().zip(exact).zip(cells);
            // A title may have been taken for data, but a bare number is no sign of that.
            let has_words = || exact.iter().any(|cell| cell.contains(char::is_alphabetic));
            general.len() == cells.len()
                && (may_be_title(file, line) || has_words())
                && all.all(|((general, exact), cell)| {
                    fills_fields(general, file.text(cell.general))
                        || fills_fields(exact, file.text(cell.exact))
                })
        };
        if let Some([template, _]) = templates.iter().find(fits) {
            file.generalize(line, template);
        }
    }
}
