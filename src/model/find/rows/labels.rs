//! Finds label rows, and the rows that stand under each.
//!
//! A row is a label if the next is indented further, or if it stands out by spanning the table,
//! being bold or having no data. Totals, comments and missing data stand out too, so that counts
//! only in a table that does it throughout. A label's group ends where the indent falls back, at
//! the next label of its kind, or at the blank row or rule that closes its block.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::PanelBody;
use super::restated;
use super::row_looks::{self, DEEPEST, Emphasis, RowLook};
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
pub(super) struct LabelSearch<'a> {
    pub body: PanelBody<'a>,
    pub column: usize,
    /// No group outlasts a value of this column.
    pub key: Option<usize>,
    /// `--group-by` names the column.
    pub is_given: bool,
    pub options: &'a Options,
}

/// How a table sets its labels off, judged over all its rows.
struct LabelStyle {
    /// The emphasis of its first rows, down to the first plain one.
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

/// The rows at one indent that have no data, and nothing indented under them.
#[derive(Default)]
struct PlainRows {
    names: Vec<String>,
    /// One of them is the first row of its table or group.
    opens_group: bool,
    /// Those over statistics, over a blank in their column, or over the same row as another is.
    followed_alike: usize,
    in_capitals: usize,
    /// Those that start a page with the name of the one before.
    restated: usize,
}

impl PlainRows {
    fn are_labels(&self) -> bool {
        let count = self.names.len();
        // "Missing" may start a page by chance, but then it also recurs elsewhere.
        let recur_only_at_top =
            self.restated > 0 && FxHashSet::from_iter(&self.names).len() + self.restated == count;
        self.opens_group
            && (3 * self.followed_alike >= count
                || (count > 1 && self.in_capitals == count)
                || recur_only_at_top)
    }
}

/// A label whose group has not ended.
#[derive(Clone, Copy)]
struct OpenLabel {
    label: RowLook,
    /// The indent of its first row, if its rows are told by being indented.
    inset: Option<Length>,
    /// The row that stands for it on this page: itself, or a copy at the page's top.
    shown_as: usize,
}

impl OpenLabel {
    /// Whether a later row is still in this label's group.
    fn holds(&self, look: &RowLook, style: &LabelStyle) -> bool {
        let Some(indent) = look.indent.filter(|_| !look.starts_afresh) else {
            return !look.starts_afresh;
        };
        let is_deeper = Some(indent) > self.label.indent;
        let ends_block = look.follows_spacer && look.row > self.shown_as + 2;
        match (self.label.emphasis, look.emphasis) {
            _ if self.label.rank > 0 => look.rank < self.label.rank,
            (Emphasis::FullWidth, Emphasis::FullWidth) => is_deeper,
            (_, Emphasis::None)
                if style.rules_are_headed && look.follows_rule && look.row > self.shown_as + 1 =>
            {
                is_deeper
            }
            (Emphasis::FullWidth, emphasis)
                if emphasis != Emphasis::None && self.inset.is_none() =>
            {
                true
            }
            _ if self.inset.is_some() => is_deeper,
            (Emphasis::FullWidth, _) => !(ends_block && style.blocks_are_headed),
            (_, Emphasis::FullWidth) => false,
            (label, emphasis) => {
                let is_level = Some(indent) == self.label.indent;
                is_deeper
                    || (is_level
                        && emphasis > label
                        && (!ends_block || emphasis == Emphasis::Alone))
            }
        }
    }
}

impl LabelSearch<'_> {
    /// `class_names` has each segment's row of class names, which is a heading and no label.
    pub(super) fn run(&self, class_names: &[Option<(usize, usize)>]) -> Labels {
        let named: FxHashSet<usize> = class_names.iter().flatten().map(|(row, _)| *row).collect();
        let looks = row_looks::read(self.body, self.column, self.key, |row| !named.contains(&row));
        let style = self.style(&looks);
        let (mut labels, added) = self.walk(&looks, &style, &|_| true);
        // Unknown words after a repeated label, such as "(suite)", mean "continued" only if the
        // table adds the same words every time. Otherwise the row is another label.
        let is_known = |added: &str| restated::is_known_mark(added, self.options);
        if !added.iter().all(|added| is_known(added)) {
            let is_consistent = added.len() > 1
                && added.iter().all(|other| *other == added[0])
                && !added[0].contains(char::is_numeric);
            if !is_consistent {
                labels = self.walk(&looks, &style, &is_known).0;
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
        if labels.evidence.is_none() && style.opening.contains(&Emphasis::Alone) {
            let mut lone = looks.iter().filter(|look| look.emphasis == Emphasis::Alone);
            let sign = Sign::MayBeMissingData;
            labels.evidence = lone.nth(1).map(|_| Role::Labels.in_doubt(sign));
        }
        labels
    }

    fn name(&self, look: &RowLook) -> Cow<'_, str> {
        let rows = self.body.rows;
        rows.text(look.row, if rows.is_full_width(look.row) { 0 } else { self.column })
    }

    fn sums_up(&self, look: &RowLook) -> bool {
        self.body.rows.is_total(look.row) || vocabulary::counts_everyone(&self.name(look))
    }

    fn says_continued(&self, look: &RowLook) -> bool {
        let name = self.name(look);
        without_continued(&name, &given_marks(self.options)) != name.trim()
    }

    fn style(&self, looks: &[RowLook]) -> LabelStyle {
        let starts_with_summary = looks.first().is_some_and(|first| {
            first.emphasis == Emphasis::None && vocabulary::counts_everyone(&self.name(first))
        });
        let opening = looks.iter().skip(starts_with_summary.into()).map(|look| look.emphasis);
        let opening: Vec<_> =
            opening.take_while(|emphasis| *emphasis != Emphasis::None).take(DEEPEST).collect();
        let is_bold = |look: &RowLook| {
            look.emphasis == Emphasis::Bold && !look.starts_afresh && !self.sums_up(look)
        };
        let blocks = looks.iter().filter(|look| look.follows_spacer);
        let headed = self.headed_blocks(looks);
        let blocks_are_headed =
            2 * headed > blocks.clone().count() + usize::from(opening.is_empty());
        let ruled = looks.iter().filter(|look| look.follows_rule && !look.starts_afresh);
        let ruled_labels = ruled.clone().filter(|look| look.emphasis != Emphasis::None).count();
        LabelStyle {
            rules_are_headed: 2 * ruled_labels >= ruled.count().max(1)
                && !looks.iter().skip(1).all(|e| e.follows_rule),
            has_bold_labels: looks.iter().any(is_bold),
            has_indents: looks.windows(2).any(|p| {
                p[0].indent.is_some()
                    && p[0].emphasis != Emphasis::FullWidth
                    && p[1].indent > p[0].indent
            }),
            // Further down, a row whose data are missing may start a key's group by chance.
            plain_levels: match opening.is_empty() {
                true => Vec::new(),
                false => self.levels_of_plain_labels(looks),
            },
            block_levels: blocks.chain(looks.first()).map(|look| look.indent).collect(),
            blocks_are_headed,
            opening,
        }
    }

    /// How many rows stand out after a spacer. "Treatment: Placebo" again at the top of a page is
    /// there for the break, so the row under it counts instead.
    fn headed_blocks(&self, looks: &[RowLook]) -> usize {
        let (mut headed, mut last_label) = (0, None);
        for (index, look) in looks.iter().enumerate() {
            let is_restated = look.emphasis == Emphasis::FullWidth
                && last_label.replace(look).is_some_and(|last| {
                    let marks = given_marks(self.options);
                    let [last, name] = [last, look].map(|look| self.name(look));
                    look.opens_page
                        && !look.starts_afresh
                        && without_continued(&last, &marks) == without_continued(&name, &marks)
                });
            let first = looks.get(index + usize::from(is_restated)).filter(|_| look.follows_spacer);
            headed += usize::from(first.is_some_and(|first| first.emphasis != Emphasis::None));
        }
        headed
    }

    /// The indents at which plain rows with no data are labels, although nothing is indented under
    /// them.
    fn levels_of_plain_labels(&self, looks: &[RowLook]) -> Vec<Option<Length>> {
        let is_in_capitals =
            |name: &str| name.contains(char::is_uppercase) && !name.contains(char::is_lowercase);
        let mut levels = BTreeMap::<_, PlainRows>::default();
        let mut followed = FxHashMap::default();
        for (index, pair) in looks.windows(2).enumerate() {
            let [lone, next] = [&pair[0], &pair[1]];
            let is_level = next.indent.is_none() || next.indent == lone.indent;
            if lone.emphasis != Emphasis::Alone || next.emphasis == Emphasis::Alone || !is_level {
                continue;
            }
            let (name, below) = (self.name(lone), self.name(next));
            let level = levels.entry(lone.indent).or_default();
            level.opens_group |= lone.starts_afresh
                || looks[index - 1].emphasis < Emphasis::Bold
                || self.sums_up(&looks[index - 1]);
            level.in_capitals += usize::from(is_in_capitals(&name) && !is_in_capitals(&below));
            level.followed_alike += usize::from(
                next.indent.is_none()
                    || vocabulary::opens_statistics(&below)
                    || (lone.opens_page && self.says_continued(lone))
                    || *followed.entry(below).or_insert(name.clone()) != name,
            );
            let name = without_continued(&name, &given_marks(self.options)).to_owned();
            level.restated += usize::from(lone.opens_page && level.names.last() == Some(&name));
            level.names.push(name);
        }
        levels.retain(|_, level| level.are_labels());
        levels.into_keys().collect()
    }

    fn stands_out(&self, look: &RowLook, next: &RowLook, style: &LabelStyle) -> bool {
        let rows = self.body.rows;
        // A page break may stand for a spacer, if the row looks like the start of a block.
        let may_open_block = style.blocks_are_headed
            && (look.emphasis != Emphasis::Alone || style.block_levels.contains(&look.indent));
        let follows_gap = look.follows_spacer || (look.opens_page && may_open_block);
        match look.emphasis {
            Emphasis::None => false,
            // One bold row with data is a total, such as "Any adverse event".
            Emphasis::Bold if !style.has_bold_labels || self.sums_up(look) => false,
            // "Subject 102" above "Subject 103" is a data row with blank cells, not a label.
            Emphasis::Alone if differ_only_in_digits(&self.name(look), &self.name(next)) => false,
            Emphasis::Alone => {
                (style.blocks_are_headed && (follows_gap || look.starts_afresh))
                    || style.plain_levels.binary_search(&look.indent).is_ok()
                    || (self.is_given && !style.has_indents)
            }
            emphasis if style.opening.contains(&emphasis) => true,
            // A row with a spacer under it closes the rows above, as COMPUTE AFTER does.
            _ if next.follows_spacer && style.opening.is_empty() => false,
            Emphasis::BoldAlone => true,
            Emphasis::FullWidth if rows.is_bold(look.row, 0) && !style.opening.is_empty() => true,
            _ => follows_gap,
        }
    }

    /// `None` if the first of `rest` is no label, and `Some(None)` if it is a label with no rows.
    fn opens(&self, rest: &[RowLook], style: &LabelStyle) -> Option<Option<OpenLabel>> {
        let (look, later) = rest.split_first().filter(|(look, _)| look.indent.is_some())?;
        let wrapped = later.iter().take(DEEPEST).take_while(|next| next.ends_label_above).count();
        let later = &later[wrapped..];
        // After a label that ends a page, skip its repeat and those above it on the next page.
        let at_top = later.iter().take(if later.first()?.opens_page { DEEPEST } else { 0 });
        let marked = at_top.clone().take_while(|next| self.says_continued(next)).count();
        let mut without_data = at_top.take_while(|next| next.emphasis < Emphasis::Bold);
        let repeat = without_data.position(|next| self.name(next) == self.name(look));
        let later = &later[repeat.map_or(0, |repeat| repeat + 1).max(marked)..];
        let has_data = look.emphasis >= Emphasis::Bold;
        // Rows with no text of their own go on with the data of the row above.
        let next = later.iter().find(|next| next.indent.is_some() || !has_data)?;
        let is_indented = next.indent > look.indent;
        if self.body.columns < 2 || !(is_indented || self.stands_out(look, next, style)) {
            return None;
        }
        let name = self.name(look);
        // "N" over an indented "Mean" and "SD" is a statistic, not a label.
        let is_named = match has_data {
            true => {
                !vocabulary::is_statistic(&name) && !differ_only_in_digits(&name, &self.name(next))
            }
            false => name.contains(char::is_alphanumeric),
        };
        // Under a full-width row, a cell's padding or a number's alignment may pass for an indent.
        let is_inset = is_indented
            && (look.emphasis != Emphasis::FullWidth
                || self.name(next).contains(char::is_alphabetic));
        let inset = next.indent.filter(|_| is_inset);
        let open = OpenLabel { label: *look, inset, shown_as: look.row };
        let has_rows = is_named && open.holds(next, style);
        match (has_data, has_rows) {
            (true, false) => None,
            _ => Some(Some(open).filter(|_| has_rows)),
        }
    }

    /// The first rows of a page that repeat open labels: for each, that label's depth and the words
    /// added to it. They count only if the next row is still in their group. `above` is the last
    /// row of the page before.
    fn copies(
        &self,
        page: &[RowLook],
        above: usize,
        open: &[OpenLabel],
        style: &LabelStyle,
        is_mark: &dyn Fn(&str) -> bool,
    ) -> Vec<(usize, String)> {
        let mut copies: Vec<(usize, String)> = Vec::new();
        for look in page.iter().take_while(|look| !look.starts_afresh) {
            let has_data = look.emphasis >= Emphasis::Bold;
            let outermost = copies.last().map_or(0, |(depth, _)| depth + 1);
            let copy = (outermost..open.len()).find_map(|depth| {
                let pair = [open[depth].label.row, look.row];
                let added = restated::addition(self.body.rows, pair, self.column, self.options)?;
                // With data beside them, only known words tell a repeat from another row.
                let is_repeat = match (has_data, added.is_empty()) {
                    (_, true) if look.indent > open[depth].label.indent => false,
                    // Straight under the original, it is a duplicate row of data.
                    (true, true) => open[depth].label.row < above,
                    (true, false) => restated::is_known_mark(&added, self.options),
                    (false, is_plain) => is_plain || is_mark(&added),
                };
                is_repeat.then_some((depth, added))
            });
            let Some(copy) = copy else {
                // A rule straight under the copies is their own, and closes no group.
                let look = &RowLook { follows_rule: false, ..*look };
                let held = open.iter().take_while(|open| open.holds(look, style)).count();
                let is_confirmed = copies.last().is_some_and(|(depth, _)| *depth < held);
                return if is_confirmed { copies } else { Vec::new() };
            };
            copies.push(copy);
        }
        Vec::new()
    }

    /// The labels, and the words that were added to each repeat that has any.
    fn walk(
        &self,
        looks: &[RowLook],
        style: &LabelStyle,
        is_mark: &dyn Fn(&str) -> bool,
    ) -> (Labels, Vec<String>) {
        let mut roles = RowRoles::new(self.body.blocks());
        let (mut groups, mut additions, mut evidence) = (Vec::new(), Vec::new(), None);
        let mut open: Vec<OpenLabel> = Vec::new();
        let mut close = |open: OpenLabel, end| {
            let row = open.label.row;
            let cell = if self.body.rows.is_full_width(row) { 0 } else { self.column };
            groups.push(Group { rows: row..end, kind: GroupKind::Label, name: (row, cell) });
        };
        let (mut end, mut copies) = (0, Vec::new());
        for (index, look) in looks.iter().enumerate() {
            let over = |open: &[OpenLabel]| open.last().map(|open| open.shown_as);
            if look.opens_page && copies.is_empty() {
                copies = self.copies(&looks[index..], end.max(1) - 1, &open, style, is_mark);
                copies.reverse();
            }
            if let Some((depth, added)) = copies.pop() {
                let is_plain = match added.is_empty() {
                    true => look.emphasis < Emphasis::Bold,
                    false => restated::is_known_mark(&added, self.options),
                };
                let restated = Some(if is_plain { Restated::Plainly } else { Restated::Otherwise });
                let goes_on = roles[open[depth].label.row].goes_on;
                let label = over(&open[..depth]);
                roles[look.row] =
                    RowRole { kind: RowKind::Label, label, goes_on, restated, wrap: None };
                open[depth].shown_as = look.row;
                additions.extend(Some(added).filter(|added| !added.is_empty()));
                evidence = Some(Role::Labels.stated(Sign::RepeatedByAuthor));
            } else if look.ends_label_above {
                let above = open.last().copied().filter(|open| open.label.row + 1 == look.row);
                let kind = if above.is_some() { RowKind::Label } else { RowKind::Data };
                roles[look.row] = RowRole { kind, label: over(&open), ..RowRole::default() };
                roles[look.row - 1].goes_on = true;
                open.extend(above.filter(|_| open.len() < DEEPEST).map(|above| {
                    let label = RowLook { row: look.row, ..above.label };
                    OpenLabel { label, shown_as: look.row, ..above }
                }));
            } else {
                let is_summary =
                    index + SUMMARY_ROWS >= looks.len() && self.body.rows.is_total(look.row);
                let holds = |open: &&OpenLabel| {
                    open.holds(look, style) && (!is_summary || open.inset.is_some())
                };
                let depth = open.iter().take_while(holds).count();
                open.drain(depth..).for_each(|open| close(open, end));
                let opens = (depth < DEEPEST).then(|| self.opens(&looks[index..], style)).flatten();
                // A label whose own data run on below it may end a page with them.
                let has_more_data = look.emphasis >= Emphasis::Bold
                    && looks.get(index + 1).is_some_and(|next| next.indent.is_none());
                let is_label = opens.is_some() && !has_more_data;
                let kind = if is_label { RowKind::Label } else { RowKind::Data };
                roles[look.row] = RowRole { kind, label: over(&open), ..RowRole::default() };
                if let Some(new) = opens.flatten() {
                    evidence.get_or_insert(Role::Labels.inferred(match new.inset {
                        Some(_) => Sign::RowsIndented,
                        None => Sign::HeadBlocks,
                    }));
                    open.push(new);
                }
            }
            end = look.row + 1;
        }
        open.into_iter().for_each(|open| close(open, end));
        (Labels { column: self.column, roles, groups, evidence }, additions)
    }
}
