//! The rules by which tables choose the denominator of a percentage.

use rustc_hash::FxHashMap;

use super::counts::Counts;
use super::numbers::Number;
use crate::text::value;

/// A count that is not zero, with its percentage.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub row: usize,
    /// Among the columns of counts.
    pub column: usize,
    pub count: u64,
    pub percent: Number,
}

impl Share {
    pub(super) fn fits(self, denominator: u64) -> bool {
        let [least, most] = self.denominators();
        (least..=most).contains(&denominator)
    }

    /// The least and the greatest denominator that give its percentage. Both half-up and half-even
    /// rounding pass.
    pub(super) fn denominators(self) -> [u64; 2] {
        let [low, high] = self.percent.range().unwrap_or_default();
        let hundredfold = 100.0 * self.count as f64;
        // "<1" and ">99" are printed just so that they are not taken for 0 and 100.
        let least = if self.percent.bound == Some('>') { self.count + 1 } else { 1 };
        let most = if low > 0.0 { (hundredfold / low) as u64 } else { u64::MAX };
        if high > 0.0 { [least.max((hundredfold / high).ceil() as u64), most] } else { [1, 0] }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub(super) enum Rule {
    Cell,
    Heading,
    NRow,
    NColumn,
    TopHeading,
    Label,
    Parent,
    AboveGroup,
    FirstOfGroup,
    FirstRow,
    TotalRow,
    TotalColumn,
    TotalHeading,
    GrandTotal,
    TotalOfNRow,
    GroupSum,
    RowSum,
    BlockSum,
    Unprinted,
}

impl Rule {
    /// Of two that fit equally, the earlier is taken.
    #[rustfmt::skip]
    pub(super) const PRINTED: [Self; 18] = [
        Self::Cell, Self::Heading, Self::NRow, Self::NColumn, Self::TopHeading, Self::Label,
        Self::Parent, Self::AboveGroup, Self::FirstOfGroup, Self::FirstRow, Self::TotalRow,
        Self::TotalColumn, Self::TotalHeading, Self::GrandTotal, Self::TotalOfNRow, Self::GroupSum,
        Self::RowSum, Self::BlockSum,
    ];

    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Cell => "of the N in the cell",
            Self::Heading => "of the N in the column header",
            Self::NRow => "of the n row above",
            Self::NColumn => "of the N column",
            Self::TopHeading => "of the N in the spanning header",
            Self::Label => "of the N in the label, BY line or title",
            Self::Parent => "of the row under which it is indented",
            Self::FirstOfGroup => "of the first row of its group",
            Self::AboveGroup => "of the row above its label",
            Self::FirstRow => "of the first row",
            Self::TotalRow => "of the total row",
            Self::TotalColumn => "of the total column",
            Self::TotalHeading => "of the total column's N",
            Self::GrandTotal => "of the grand total",
            Self::TotalOfNRow => "of the total of the n row",
            Self::GroupSum => "of the sum of its group",
            Self::RowSum => "of the sum of its row",
            Self::BlockSum => "of the sum of its group's rows and columns",
            Self::Unprinted => "of a number that is not printed, but is the same down the column",
        }
    }

    /// Whether it is less usual, and may give a count itself as its denominator.
    pub(super) fn is_derived(self) -> bool {
        self > Self::AboveGroup
    }

    pub(super) fn is_sum(self) -> bool {
        matches!(self, Self::GroupSum | Self::RowSum | Self::BlockSum)
    }
}

pub(super) struct Denominators<'t> {
    counts: &'t Counts<'t>,
    /// By group and column, by row and span, and by group and span.
    sums: [FxHashMap<[usize; 2], u64>; 3],
    /// By BY group and column.
    unprinted: FxHashMap<[usize; 2], u64>,
    /// For each row.
    labels: Vec<Option<u64>>,
    /// For each BY group.
    first_rows: Vec<Option<usize>>,
}

impl<'t> Denominators<'t> {
    /// `shares` are in order of column, then row.
    pub(super) fn of(counts: &'t Counts<'t>, shares: &[Share]) -> Self {
        let grid = counts.grid;
        let mut sums: [FxHashMap<_, u64>; 3] = Default::default();
        for &Share { row, column, count, .. } in shares {
            let (group, span) = (counts.rows[row].group, counts.columns[column].span);
            let is_part_row = counts.rows[row].total_row != Some(row);
            let is_part_column = counts.columns[column]
                .below_total
                .is_none_or(|below| below > counts.columns[column].percent_index.iter().len());
            let keys = [[group, column], [row, span], [group, span]];
            let adds = [is_part_row, is_part_column, is_part_row && is_part_column];
            for ((sums, key), adds) in sums.iter_mut().zip(keys).zip(adds) {
                *sums.entry(key).or_default() += if adds { count } else { 0 };
            }
        }
        let place = |share: &Share| [grid.rows[share.row].by_group, share.column];
        let columns = shares.chunk_by(|one, next| place(one) == place(next));
        let unprinted =
            columns.filter_map(|all| Some((place(&all[0]), most_fitting(all)?))).collect();
        let in_title = grid.table.titles.iter().rev().find_map(|title| value::arm_size(title));
        let in_label = |row: usize| grid.row_names(row).rev().find_map(value::arm_size);
        let labels = (0..grid.rows.len()).map(|row| in_label(row).or(in_title)).collect();
        let first_rows = grid
            .by_groups
            .iter()
            .map(|group| group.rows.clone().find(|row| counts.rows[*row].has_counts));
        Self { counts, sums, unprinted, labels, first_rows: first_rows.collect() }
    }

    pub(super) fn by(&self, rule: Rule, share: Share) -> Option<u64> {
        let (counts, Share { row, column, .. }) = (self.counts, share);
        let (place, links, across) =
            (&counts.grid.rows[row], counts.rows[row], &counts.columns[column]);
        let sum = |which: usize, key: [usize; 2]| self.sums[which].get(&key).copied();
        match rule {
            Rule::Cell => across.cells[row]?.out_of,
            Rule::Heading => counts.size(row, column),
            Rule::NRow => counts.count(links.n_row?, column),
            Rule::NColumn => counts.count(row, across.n_column?),
            Rule::TopHeading => Some(counts.sizes(row, column).next()?.1),
            Rule::Label => self.labels[row],
            Rule::Parent => counts.count(place.parent?, column),
            Rule::AboveGroup => {
                counts.count(place.parent.unwrap_or(links.group).checked_sub(1)?, column)
            }
            Rule::FirstOfGroup => counts.count(links.group, column),
            Rule::FirstRow => counts.count(self.first_rows[place.by_group]?, column),
            Rule::TotalRow => counts.count(links.total_row?, column),
            Rule::TotalColumn => counts.count(row, across.total?),
            Rule::TotalHeading => counts.size(row, across.total?),
            Rule::GrandTotal => counts.count(links.total_row?, across.total?),
            Rule::TotalOfNRow => counts.count(links.n_row?, across.total?),
            Rule::GroupSum => sum(0, [links.group, column]),
            Rule::RowSum => sum(1, [row, across.span]),
            Rule::BlockSum => sum(2, [links.group, across.span]),
            Rule::Unprinted => self.unprinted.get(&[place.by_group, column]).copied(),
        }
    }
}

/// The least denominator that fits the most of `shares`, if it fits several.
pub(super) fn most_fitting(shares: &[Share]) -> Option<u64> {
    let ranges =
        shares.iter().map(|share| share.denominators()).filter(|[least, most]| least <= most);
    let mut ends: Vec<_> =
        ranges.flat_map(|[least, most]| [(least, false), (most, true)]).collect();
    ends.sort_unstable();
    let (mut open, mut best) = (0, (1, None));
    for (denominator, is_end) in ends {
        open += if is_end { -1 } else { 1 };
        if open > best.0 {
            best = (open, Some(denominator));
        }
    }
    best.1
}
