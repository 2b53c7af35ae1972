//! Agrees on one set of roles for both files.
//!
//! The same text may be a title in one file, where it heads a page, and a caption in the other. So
//! the roles that it has in either file are pooled.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::versions::lines::{LineRole, Lines, TextLine};

/// The roles that one text has, anywhere in either file.
#[derive(Clone, Copy, Default)]
pub(crate) struct Votes {
    pub title: bool,
    pub heading: bool,
    pub table_note: bool,
    pub footnote: bool,
    /// It belongs to one of several tables on a page, so its place among the rows counts.
    is_local: bool,
    body: bool,
    /// For each file, a checksum of the rows after which the text stands.
    places: [u64; 2],
}

pub(crate) struct Roles(FxHashMap<u64, Votes>);

impl Roles {
    pub(crate) fn agree(files: [&Lines; 2]) -> Self {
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

    /// The roles of a text; none if it is to be compared as body. A text with mixed roles is body
    /// if it follows the same rows in both files, since a real title moves with the breaks.
    pub(crate) fn of(&self, key: u64) -> Votes {
        let is_body =
            |votes: &&Votes| votes.is_local || (votes.body && votes.places[0] == votes.places[1]);
        self.0.get(&key).filter(|votes| !is_body(votes)).copied().unwrap_or_default()
    }

    /// Whether either file has this text as a title, a heading or a footnote.
    pub(crate) fn is_suspected(&self, key: u64) -> bool {
        self.0.contains_key(&key)
    }
}

/// On one page, a title over several tables may look like the caption of the first. Makes it a
/// title again, if the other file has it as one over several tables, and never as a caption.
pub(crate) fn restore_titles(file: &mut Lines, other: &Lines) {
    let shared = other.pages.iter().filter(|page| page.tables > 1);
    let lines = shared.flat_map(|page| &other.lines[page.lines.clone()]);
    let mut titles: FxHashSet<u64> =
        lines.filter(|line| line.role == LineRole::Title).map(|line| line.key).collect();
    for caption in other.lines.iter().filter(|line| line.role == LineRole::Caption) {
        titles.remove(&caption.key);
    }
    for page in &mut file.pages {
        for index in page.lines.clone() {
            let line = &mut file.lines[index];
            match line.role {
                LineRole::Header | LineRole::Title => {}
                LineRole::Caption | LineRole::Text if titles.contains(&line.key) => {
                    line.role = LineRole::Title;
                    page.last_heads.push(index);
                }
                _ => break,
            }
        }
    }
}

/// `file`, with each text in the role that `other` always gives it; `None` if nothing changes. A
/// gap or a short page can hide a role that the other file's pages show.
pub(crate) fn as_in<'d>(file: &Lines<'d>, other: &Lines) -> Option<Lines<'d>> {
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
