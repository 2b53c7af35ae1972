//! Finds label rows, and the rows that stand under each.
//!
//! A row is a label if the next is indented further, or if it stands out from the next by spanning
//! the table, being bold or having no data. Totals, comments and missing data stand out too, so
//! that counts only where the table has a habit of it. A label ends with its group: where the
//! indent falls back, where the next of its kind comes, or at the blank row or rule that closes its block.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::PanelBody;
use super::restated;
use super::row_looks::{DEEPEST, Emphasis, Entry, entries};
use crate::model::report::outline::{Group, RowRole, RowRoles};
use crate::model::words::vocabulary;
use crate::model::{Evidence, GroupKind, Restated, Role, RowKind, Sign};
use crate::rtf::document::Merge;
use crate::text::same::differ_only_in_digits;
use crate::text::{given_marks, without_continued};
use crate::{Length, Options};

/// A total among this many last rows sums up the table, not the last group.
const SUMMARY_ROWS: usize = 3;

pub(super) struct Labels {
    pub column: usize,
    pub roles: RowRoles,
    pub groups: Vec<Group>,
    pub evidence: Option<Evidence>,
}

/// Where to look for labels.
pub(super) struct Search<'a> {
    pub body: PanelBody<'a>,
    pub column: usize,
    /// No group outlasts a value of this column.
    pub key: Option<usize>,
    /// `--group-by` names the column.
    pub is_given: bool,
    pub options: &'a Options,
}

/// What a table does throughout.
struct Habits {
    /// How the rows stand out with which it opens.
    opening: Vec<Emphasis>,
    /// A bold row with data stands somewhere other than at the top, and is no total.
    has_bold_labels: bool,
    /// Most rows that follow a spacer stand out, so a spacer closes a group.
    blocks_are_headed: bool,
    /// Likewise for rows that follow a rule.
    rules_are_headed: bool,
    /// The indents of the rows that follow a spacer or open the table.
    block_levels: BTreeSet<Option<Length>>,
    /// Some row is indented under the one above.
    has_indents: bool,
    /// The indents at which rows that only lack data are labels.
    plain_levels: Vec<Option<Length>>,
}

/// A label whose group has not ended.
#[derive(Clone, Copy)]
struct Open {
    label: Entry,
    /// The indent of its first row, if its rows are told by being indented.
    inset: Option<Length>,
    /// The row that stands for it on this page: itself, or a copy at the page's top.
    shown_as: usize,
}

impl Open {
    fn holds(&self, entry: &Entry, habits: &Habits) -> bool {
        let Some(indent) = entry.indent.filter(|_| !entry.starts_afresh) else {
            return !entry.starts_afresh;
        };
        let is_deeper = Some(indent) > self.label.indent;
        let ends_block = entry.follows_spacer && entry.row > self.shown_as + 2;
        match (self.label.emphasis, entry.emphasis) {
            _ if self.label.rank > 0 => entry.rank < self.label.rank,
            (Emphasis::FullWidth, Emphasis::FullWidth) => is_deeper,
            (_, Emphasis::None)
                if habits.rules_are_headed
                    && entry.follows_rule
                    && entry.row > self.shown_as + 1 =>
            {
                is_deeper
            }
            (Emphasis::FullWidth, own) if own != Emphasis::None && self.inset.is_none() => true,
            _ if self.inset.is_some() => is_deeper,
            (Emphasis::FullWidth, _) => !(ends_block && habits.blocks_are_headed),
            (_, Emphasis::FullWidth) => false,
            (label, own) => {
                let is_level = Some(indent) == self.label.indent;
                is_deeper || (is_level && own > label && (!ends_block || own == Emphasis::Alone))
            }
        }
    }
}

impl Search<'_> {
    /// `class_names` has each segment's row of class names, which is a heading and no label.
    pub(super) fn run(&self, class_names: &[Option<(usize, usize)>]) -> Labels {
        let named: FxHashSet<usize> = class_names.iter().flatten().map(|(row, _)| *row).collect();
        let entries = entries(self.body, self.column, self.key, |row| !named.contains(&row));
        let habits = self.habits(&entries);
        let (mut labels, added) = self.walk(&entries, &habits, &|_| true);
        // An edit in a repeated label looks like another wording, but a table has only one.
        let is_known = |added: &str| restated::is_known_mark(added, self.options);
        if !added.iter().all(|added| is_known(added)) {
            let is_own = added.len() > 1
                && added.iter().all(|other| *other == added[0])
                && !added[0].contains(char::is_numeric);
            if !is_own {
                labels = self.walk(&entries, &habits, &is_known).0;
            }
        }
        for row in named {
            let is_copy = !self
                .body
                .rows
                .cell_formats(row)
                .iter()
                .any(|cell| cell.vertical_merge == Merge::First);
            let restated = is_copy.then_some(Restated::Plainly);
            labels.roles[row] = RowRole { kind: RowKind::Label, restated, ..RowRole::default() };
        }
        if labels.evidence.is_none() && habits.opening.contains(&Emphasis::Alone) {
            let mut lone = entries.iter().filter(|entry| entry.emphasis == Emphasis::Alone);
            let sign = Sign::MayBeMissingData;
            labels.evidence = lone.nth(1).map(|_| Role::Labels.in_doubt(sign));
        }
        labels
    }

    fn name(&self, entry: &Entry) -> Cow<'_, str> {
        let rows = self.body.rows;
        rows.text(entry.row, if rows.is_full_width(entry.row) { 0 } else { self.column })
    }

    fn sums_up(&self, entry: &Entry) -> bool {
        self.body.rows.is_total(entry.row) || vocabulary::counts_everyone(&self.name(entry))
    }

    fn says_continued(&self, entry: &Entry) -> bool {
        let name = self.name(entry);
        without_continued(&name, &given_marks(self.options)) != name.trim()
    }

    fn habits(&self, entries: &[Entry]) -> Habits {
        let starts_with_summary = entries.first().is_some_and(|first| {
            first.emphasis == Emphasis::None && vocabulary::counts_everyone(&self.name(first))
        });
        let opening = entries.iter().skip(starts_with_summary.into()).map(|entry| entry.emphasis);
        let opening: Vec<_> =
            opening.take_while(|own| *own != Emphasis::None).take(DEEPEST).collect();
        let is_bold = |entry: &Entry| {
            entry.emphasis == Emphasis::Bold && !entry.starts_afresh && !self.sums_up(entry)
        };
        let blocks = entries.iter().filter(|entry| entry.follows_spacer);
        let headed = blocks.clone().filter(|entry| entry.emphasis != Emphasis::None).count();
        let blocks_are_headed =
            2 * headed > blocks.clone().count() + usize::from(opening.is_empty());
        let ruled = entries.iter().filter(|entry| entry.follows_rule && !entry.starts_afresh);
        let ruled_labels = ruled.clone().filter(|entry| entry.emphasis != Emphasis::None).count();
        Habits {
            rules_are_headed: 2 * ruled_labels >= ruled.count().max(1)
                && !entries.iter().skip(1).all(|e| e.follows_rule),
            has_bold_labels: entries.iter().any(is_bold),
            has_indents: entries.windows(2).any(|p| {
                p[0].indent.is_some()
                    && p[0].emphasis != Emphasis::FullWidth
                    && p[1].indent > p[0].indent
            }),
            // Further down, a row whose data are missing may start a key's group by chance.
            plain_levels: match opening.is_empty() {
                true => Vec::new(),
                false => self.levels_of_plain_labels(entries),
            },
            block_levels: blocks.chain(entries.first()).map(|entry| entry.indent).collect(),
            blocks_are_headed,
            opening,
        }
    }

    /// The indents at which plain rows with no data are labels, although nothing is indented under
    /// them. One such row must open its table or group, and a third of them must show a sign that
    /// missing data would not give: statistics follow, the row that follows another of them
    /// follows, or the rows below leave their column empty. Or else all, and they alone, are in
    /// capitals.
    fn levels_of_plain_labels(&self, entries: &[Entry]) -> Vec<Option<Length>> {
        let is_in_capitals =
            |name: &str| name.contains(char::is_uppercase) && !name.contains(char::is_lowercase);
        // For each indent: whether one opens, and how many there are, show a sign and are in capitals.
        let mut levels = BTreeMap::<_, (bool, usize, usize, usize)>::default();
        let mut followed = FxHashMap::default();
        for (index, pair) in entries.windows(2).enumerate() {
            let [lone, next] = [&pair[0], &pair[1]];
            let is_level = next.indent.is_none() || next.indent == lone.indent;
            if lone.emphasis != Emphasis::Alone || next.emphasis == Emphasis::Alone || !is_level {
                continue;
            }
            let (name, below) = (self.name(lone), self.name(next));
            let (opens, count, signs, in_capitals) = levels.entry(lone.indent).or_default();
            *opens |= lone.starts_afresh
                || entries[index - 1].emphasis < Emphasis::Bold
                || self.sums_up(&entries[index - 1]);
            *count += 1;
            *in_capitals += usize::from(is_in_capitals(&name) && !is_in_capitals(&below));
            *signs += usize::from(
                next.indent.is_none()
                    || vocabulary::opens_statistics(&below)
                    || (lone.opens_page && self.says_continued(lone))
                    || *followed.entry(below).or_insert(name.clone()) != name,
            );
        }
        levels.retain(|_, (opens, count, signs, in_capitals)| {
            *opens && (3 * *signs >= *count || (*count > 1 && in_capitals == count))
        });
        levels.into_keys().collect()
    }

    fn stands_out(&self, entry: &Entry, next: &Entry, habits: &Habits) -> bool {
        let rows = self.body.rows;
        // A page break may hide a spacer, but only before a row such as blocks start with.
        let may_open_block = habits.blocks_are_headed
            && (entry.emphasis != Emphasis::Alone || habits.block_levels.contains(&entry.indent));
        let follows_gap = entry.follows_spacer || (entry.opens_page && may_open_block);
        match entry.emphasis {
            Emphasis::None => false,
            // One bold row with data is a total, such as "Any adverse event".
            Emphasis::Bold if !habits.has_bold_labels || self.sums_up(entry) => false,
            // A subject with no data is one of its kind.
            Emphasis::Alone if differ_only_in_digits(&self.name(entry), &self.name(next)) => false,
            Emphasis::Alone => {
                (habits.blocks_are_headed && (follows_gap || entry.starts_afresh))
                    || habits.plain_levels.binary_search(&entry.indent).is_ok()
                    || (self.is_given && !habits.has_indents)
            }
            emphasis if habits.opening.contains(&emphasis) => true,
            // What a spacer parts from the rows below closes the rows above, as COMPUTE AFTER does.
            _ if next.follows_spacer && habits.opening.is_empty() => false,
            Emphasis::BoldAlone => true,
            Emphasis::FullWidth if rows.is_bold(entry.row, 0) && !habits.opening.is_empty() => true,
            _ => follows_gap,
        }
    }

    /// Whether the first of `rest` is a label, and the group that it opens if it has rows.
    fn opens(&self, rest: &[Entry], habits: &Habits) -> Option<Option<Open>> {
        let (entry, later) = rest.split_first().filter(|(entry, _)| entry.indent.is_some())?;
        let wrapped = later.iter().take(DEEPEST).take_while(|next| next.ends_label_above).count();
        let later = &later[wrapped..];
        // A label that ends a page is followed by the repeats of itself and of those over it.
        let at_top = later.iter().take(if later.first()?.opens_page { DEEPEST } else { 0 });
        let later = &later[at_top.take_while(|next| self.says_continued(next)).count()..];
        let has_data = entry.emphasis >= Emphasis::Bold;
        // Rows with no text of their own go on with the data of the row above.
        let next = later.iter().find(|next| next.indent.is_some() || !has_data)?;
        let is_indented = next.indent > entry.indent;
        if self.body.columns < 2 || !(is_indented || self.stands_out(entry, next, habits)) {
            return None;
        }
        let name = self.name(entry);
        // "N" over indented statistics counts them, and does not name them.
        let is_named = match has_data {
            true => {
                !vocabulary::is_statistic(&name) && !differ_only_in_digits(&name, &self.name(next))
            }
            false => name.contains(char::is_alphanumeric),
        };
        // Under a full-width row, a cell's padding or a number's alignment may pass for an indent.
        let is_inset = is_indented
            && (entry.emphasis != Emphasis::FullWidth
                || self.name(next).contains(char::is_alphabetic));
        let inset = next.indent.filter(|_| is_inset);
        let open = Open { label: *entry, inset, shown_as: entry.row };
        let has_rows = is_named && open.holds(next, habits);
        match (has_data, has_rows) {
            (true, false) => None,
            _ => Some(Some(open).filter(|_| has_rows)),
        }
    }

    /// The rows with which a page opens that repeat open labels: for each, that label's depth and
    /// the words that it adds. The page's first row of its own must bear them out.
    /// `above` is the last row of the page before.
    fn copies(
        &self,
        page: &[Entry],
        above: usize,
        open: &[Open],
        habits: &Habits,
        is_mark: &dyn Fn(&str) -> bool,
    ) -> Vec<(usize, String)> {
        let mut copies: Vec<(usize, String)> = Vec::new();
        for entry in page.iter().take_while(|entry| !entry.starts_afresh) {
            let has_data = entry.emphasis >= Emphasis::Bold;
            let outermost = copies.last().map_or(0, |(depth, _)| depth + 1);
            let copy = (outermost..open.len()).find_map(|depth| {
                let pair = [open[depth].label.row, entry.row];
                let added = restated::addition(self.body.rows, pair, self.column, self.options)?;
                // With data beside them, only known words tell a repeat from another row.
                let says_so = match (has_data, added.is_empty()) {
                    (_, true) if entry.indent > open[depth].label.indent => false,
                    // Straight under its source it would be a doubled row.
                    (true, true) => open[depth].label.row < above,
                    (true, false) => restated::is_known_mark(&added, self.options),
                    (false, is_plain) => is_plain || is_mark(&added),
                };
                says_so.then_some((depth, added))
            });
            let Some(copy) = copy else {
                // A rule straight under the copies is their own, and closes no group.
                let entry = &Entry { follows_rule: false, ..*entry };
                let held = open.iter().take_while(|open| open.holds(entry, habits)).count();
                let is_borne_out = copies.last().is_some_and(|(depth, _)| *depth < held);
                return if is_borne_out { copies } else { Vec::new() };
            };
            copies.push(copy);
        }
        Vec::new()
    }

    /// The labels, and the words that were added to each repeat that has any.
    fn walk(
        &self,
        entries: &[Entry],
        habits: &Habits,
        is_mark: &dyn Fn(&str) -> bool,
    ) -> (Labels, Vec<String>) {
        let mut roles = RowRoles::new(self.body.blocks());
        let (mut groups, mut additions, mut evidence) = (Vec::new(), Vec::new(), None);
        let mut open: Vec<Open> = Vec::new();
        let mut close = |open: Open, end| {
            let row = open.label.row;
            let cell = if self.body.rows.is_full_width(row) { 0 } else { self.column };
            groups.push(Group { rows: row..end, kind: GroupKind::Label, name: (row, cell) });
        };
        let (mut end, mut copies) = (0, Vec::new());
        for (index, entry) in entries.iter().enumerate() {
            let over = |open: &[Open]| open.last().map(|open| open.shown_as);
            if entry.opens_page && copies.is_empty() {
                copies = self.copies(&entries[index..], end.max(1) - 1, &open, habits, is_mark);
                copies.reverse();
            }
            if let Some((depth, added)) = copies.pop() {
                let is_plain = match added.is_empty() {
                    true => entry.emphasis < Emphasis::Bold,
                    false => restated::is_known_mark(&added, self.options),
                };
                let restated = Some(if is_plain { Restated::Plainly } else { Restated::Otherwise });
                let goes_on = roles[open[depth].label.row].goes_on;
                let label = over(&open[..depth]);
                roles[entry.row] = RowRole { kind: RowKind::Label, label, goes_on, restated };
                open[depth].shown_as = entry.row;
                additions.extend(Some(added).filter(|added| !added.is_empty()));
                evidence = Some(Role::Labels.stated(Sign::RepeatedByAuthor));
            } else if entry.ends_label_above {
                let above = open.last().copied().filter(|open| open.label.row + 1 == entry.row);
                let kind = if above.is_some() { RowKind::Label } else { RowKind::Data };
                roles[entry.row] = RowRole { kind, label: over(&open), ..RowRole::default() };
                roles[entry.row - 1].goes_on = true;
                open.extend(above.filter(|_| open.len() < DEEPEST).map(|above| {
                    let label = Entry { row: entry.row, ..above.label };
                    Open { label, shown_as: entry.row, ..above }
                }));
            } else {
                let is_summary =
                    index + SUMMARY_ROWS >= entries.len() && self.body.rows.is_total(entry.row);
                let holds = |open: &&Open| {
                    open.holds(entry, habits) && (!is_summary || open.inset.is_some())
                };
                let depth = open.iter().take_while(holds).count();
                open.drain(depth..).for_each(|open| close(open, end));
                let opens =
                    (depth < DEEPEST).then(|| self.opens(&entries[index..], habits)).flatten();
                // A label whose own data run on below it may end a page with them.
                let has_more_data = entry.emphasis >= Emphasis::Bold
                    && entries.get(index + 1).is_some_and(|next| next.indent.is_none());
                let is_label = opens.is_some() && !has_more_data;
                let kind = if is_label { RowKind::Label } else { RowKind::Data };
                roles[entry.row] = RowRole { kind, label: over(&open), ..RowRole::default() };
                if let Some(new) = opens.flatten() {
                    evidence.get_or_insert(Role::Labels.inferred(match new.inset {
                        Some(_) => Sign::RowsIndented,
                        None => Sign::HeadBlocks,
                    }));
                    open.push(new);
                }
            }
            end = entry.row + 1;
        }
        open.into_iter().for_each(|open| close(open, end));
        (Labels { column: self.column, roles, groups, evidence }, additions)
    }
}
