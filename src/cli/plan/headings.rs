//! Finds the tables in a sheet, and what each of their columns holds.
//!
//! A heading says what a column may be, and its cells decide: "Type" is over "Table" and "Listing"
//! in one plan, and over "title" and "footnote" in another.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::LazyLock;

use clap::ValueEnum;
use regex::{Regex, RegexSet};
use rtfpage::review::{LineRole, OutputNumber};

use super::sheet::{Row, Sheet};

/// No title block above the headings has more rows.
const MOST_ROWS_ABOVE: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Role {
    Number,
    Kind,
    File,
    Program,
    Section,
    Title,
    Footnote,
    Population,
    /// In a plan with a row for each line: whether the line is a title or a footnote.
    Type,
    /// The line itself.
    Text,
    Status,
    Include,
}

/// What most of a column's cells must be.
#[derive(Clone, Copy, PartialEq)]
enum Cells {
    Any,
    Numbers,
    /// Anything but 1, 2, 3 and so on, which only counts the rows.
    NoCount,
    Kinds,
    LineTypes,
    OneWord,
}

/// Headings in the form of [`simplified`], where `@` is any word for an output. A column takes the
/// first that fits, and of two columns for one thing the earlier pattern wins.
const HEADINGS: [(&str, Role, Cells); 24] = [
    ("files?", Role::File, Cells::Any),
    ("filenames?|文件名|ファイル名", Role::File, Cells::Any),
    ("(@|rtf)+file(name)?s?|rtfname", Role::File, Cells::Any),
    ("filepath", Role::File, Cells::Any),
    ("path", Role::File, Cells::Any),
    ("rtf", Role::File, Cells::Any),
    ("@+(number|no|num|nr|nbr)", Role::Number, Cells::Any),
    ("number|nummer|.{0,3}(编号|番号)", Role::Number, Cells::Any),
    ("no|num|nr", Role::Number, Cells::NoCount),
    ("(line|text|tf)?type|identifier|kind|title(or)?footnote", Role::Type, Cells::LineTypes),
    ("@*(type|kind|category)|@+", Role::Kind, Cells::Kinds),
    ("@+(id|ref|name)?|id", Role::Number, Cells::Numbers),
    ("@+(id|ref|name)?|id", Role::Program, Cells::OneWord),
    (
        "(sas|r|prod|production|main|source)?(program|prog|pgm|script)(name|id|file|filename)?",
        Role::Program,
        Cells::Any,
    ),
    ("sections?", Role::Section, Cells::Any),
    ("section(title|name)", Role::Section, Cells::Any),
    (
        "@*(sub)?(titles?|ttl|titel)(line|text)?[0-9]*|.{0,3}(标题|タイトル|表題)[0-9]*",
        Role::Title,
        Cells::Any,
    ),
    ("@+name|@*caption", Role::Title, Cells::Any),
    (
        "@*(footnotes?|footn|foot|fnote|fn|footer|脚注)(line|text)?[0-9]*",
        Role::Footnote,
        Cells::Any,
    ),
    ("(analysis|study)?(population|pop)|analysisset", Role::Population, Cells::Any),
    ("(line|titlefootnote)?text[0-9]*|value|content", Role::Text, Cells::Any),
    ("(@|program|programmer|programming|prod|production|overall)?status", Role::Status, Cells::Any),
    ("drop|dropped|deleted", Role::Status, Cells::Any),
    ("include|included|active|inscope", Role::Include, Cells::Any),
];
const OUTPUT_WORDS: &str = "(output|out|table|tab|listing|figure|tlf|tfl|tlg|display|report)s?";

/// Rows under one row of headings.
pub struct Table<'s> {
    pub headings: &'s Row,
    /// From left to right.
    pub columns: Vec<Column>,
    /// With their numbers.
    pub rows: Vec<(usize, &'s Row)>,
}

pub struct Column {
    /// From 0.
    pub at: usize,
    pub heading: String,
    pub role: Role,
    /// Among those for its role, the least is taken.
    rank: (bool, usize),
}

/// The headings that the user has named. An empty one turns a role off.
pub type Named = [(Role, String)];

/// What a heading may mean, with the rank of its pattern.
type Reading = (usize, Role, Cells);

/// The text and the readings of each heading, by its column.
type Candidates = BTreeMap<usize, (String, Vec<Reading>)>;

/// "Output #" and "OUTPUT_NO (see SAP)" are both "outputno".
pub fn simplified(heading: &str) -> String {
    let before_remark = heading.split(['(', '[']).next().unwrap_or_default();
    letters(&before_remark.replace('#', "no"))
}

fn letters(text: &str) -> String {
    text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

pub fn is_same_heading(one: &str, other: &str) -> bool {
    letters(&one.replace('#', "no")) == letters(&other.replace('#', "no"))
}

fn roles_of(heading: &str, named: &Named) -> Vec<Reading> {
    static PATTERNS: LazyLock<RegexSet> = LazyLock::new(|| {
        let whole = |pattern: &str| {
            format!("^(?:{})$", pattern.replace('@', &format!("(?:{OUTPUT_WORDS})")))
        };
        RegexSet::new(HEADINGS.map(|(pattern, ..)| whole(pattern))).expect("the patterns are valid")
    });
    let is_it = |(_, own): &&(Role, String)| !own.is_empty() && is_same_heading(own, heading);
    if let Some((role, _)) = named.iter().find(is_it) {
        return vec![(0, *role, Cells::Any)];
    }
    let found = PATTERNS.matches(&simplified(heading)).into_iter();
    let found = found.map(|rank| (rank, HEADINGS[rank].1, HEADINGS[rank].2));
    found.filter(|(_, role, _)| named.iter().all(|(taken, _)| taken != role)).collect()
}

/// Headings may take two rows, with "Output No." in the upper alone, or "Title" over "1" and "2".
fn candidates(row: &Row, above: Option<&Row>, named: &Named) -> Candidates {
    let above = above.map(|above| &above.cells);
    let columns = row.cells.keys().chain(above.into_iter().flat_map(BTreeMap::keys));
    let of_column = |at: &usize| {
        let own = row.cells.get(at).map_or("", |cell| &cell.text);
        let over = above.and_then(|above| above.range(..=at).next_back());
        let over = over.map_or("", |(_, cell)| &cell.text);
        let texts = [own.into(), format!("{over} {own}")].into_iter();
        let mut texts = texts.map(|text| text.trim().replace('\n', " "));
        texts.find_map(|text| {
            let roles = roles_of(&text, named);
            (!roles.is_empty()).then_some((*at, (text, roles)))
        })
    };
    columns.filter_map(of_column).collect()
}

/// `None` for "Table" and "No", which are as often in a cell as over one.
fn sure_role(roles: &[Reading]) -> Option<Role> {
    match roles {
        [(_, role, cells)] if *cells != Cells::NoCount => Some(*role),
        _ => None,
    }
}

/// How many headings leave no doubt, and how many there are. `None` if none could name an output.
fn strength(found: &Candidates) -> Option<(usize, usize)> {
    let names = [Role::Number, Role::File, Role::Program, Role::Title];
    let mut roles = found.values().flat_map(|(_, roles)| roles);
    let sure = found.values().filter(|(_, roles)| sure_role(roles).is_some()).count();
    roles.any(|(_, role, _)| names.contains(role)).then_some((sure, found.len()))
}

/// The first table starts at the row with most headings, and another wherever headings come again.
pub fn tables<'s>(sheet: &'s Sheet, named: &Named) -> Vec<Table<'s>> {
    let rows = Vec::from_iter(sheet.rows.iter().map(|(number, row)| (*number, row)));
    let with_above = |index: usize| {
        let above = index.checked_sub(1).map(|above| rows[above].1);
        candidates(rows[index].1, above, named)
    };
    let tops = 0..rows.len().min(MOST_ROWS_ABOVE);
    let tops = tops.filter_map(|index| Some((Reverse(strength(&with_above(index))?), index)));
    let Some((_, best)) = tops.min() else { return Vec::new() };
    let heads_again = |index: &usize| {
        let found = candidates(rows[*index].1, None, named);
        let mut roles = found.values().filter_map(|(_, roles)| sure_role(roles));
        found.len() > 1 && roles.any(|role| matches!(role, Role::Number | Role::File))
    };
    // The table of listings may have more of our columns than that of tables above it.
    let mut starts = Vec::from_iter((0..rows.len()).filter(|at| *at == best || heads_again(at)));
    starts.push(rows.len());
    let table = |pair: &[usize]| {
        let (start, end) = (pair[0], pair[1]);
        let found =
            if start == best { with_above(start) } else { candidates(rows[start].1, None, named) };
        Table::new(rows[start].1, found, rows[start + 1..end].to_vec())
    };
    let is_kept = |pair: &&[usize]| pair[0] == best || pair[1] > pair[0] + 1;
    starts.windows(2).filter(is_kept).map(table).collect()
}

impl<'s> Table<'s> {
    fn new(headings: &'s Row, found: Candidates, mut rows: Vec<(usize, &'s Row)>) -> Self {
        let repeats = |row: &Row| row.cells.keys().all(|at| row.text(*at) == headings.text(*at));
        rows.retain(|(_, row)| !repeats(row));
        let has_text = found.values().any(|(_, roles)| roles[0].1 == Role::Text);
        let column = |(at, (heading, roles)): (usize, (String, Vec<Reading>))| {
            // A row with one cell may head a section, and says nothing of its column.
            let is_full =
                |row: &&Row| row.cells.keys().filter(|at| !row.text(**at).is_empty()).count() > 1;
            let has_full = rows.iter().any(|(_, row)| is_full(row));
            let full = rows.iter().map(|(_, row)| *row).filter(|row| !has_full || is_full(row));
            let cells =
                Vec::from_iter(full.map(|row| row.text(at)).filter(|text| !text.is_empty()));
            let (rank, role, _) =
                roles.into_iter().find(|(.., kind)| kind.fit(&cells, has_text))?;
            let is_weak = cells.is_empty() || (role == Role::Number && is_count(&cells));
            Some(Column { at, heading, role, rank: (is_weak, rank) })
        };
        let mut columns = Vec::from_iter(found.into_iter().filter_map(column));
        let mut best = BTreeMap::new();
        for Column { role, rank, .. } in &columns {
            best.entry(*role).and_modify(|least| *least = *rank.min(least)).or_insert(*rank);
        }
        columns.retain(|Column { role, rank, .. }| match role {
            Role::Program | Role::Status => true,
            Role::Text => best.contains_key(&Role::Type),
            Role::Type => has_text,
            _ => *rank == best[role],
        });
        Self { headings, columns, rows }
    }

    pub fn of(&self, role: Role) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(move |column| column.role == role)
    }

    pub fn has(&self, role: Role) -> bool {
        self.of(role).next().is_some()
    }
}

impl Cells {
    fn fit(self, cells: &[&str], has_text: bool) -> bool {
        let most =
            |fits: fn(&str) -> bool| 2 * cells.iter().filter(|it| fits(it)).count() >= cells.len();
        // "AE01" is the name of a shell.
        let is_number = |cell: &str| {
            OutputNumber::starting(cell).is_some_and(|(number, rest)| {
                (!number.kind.is_empty() || cell.starts_with(char::is_numeric))
                    && !rest.starts_with('_')
            })
        };
        match self {
            Self::Any => true,
            Self::Numbers => most(is_number) && !is_count(cells),
            Self::NoCount => !is_count(cells),
            Self::Kinds => most(|cell| OutputNumber::kind_named(cell).is_some()),
            Self::LineTypes => has_text && cells.iter().any(|cell| line_role(cell).is_some()),
            Self::OneWord => most(|cell| !cell.contains(' ') && cell.contains(char::is_alphabetic)),
        }
    }
}

fn is_count(cells: &[&str]) -> bool {
    cells.len() > 1 && cells.iter().zip(1..).all(|(cell, count)| cell.parse() == Ok(count))
}

/// What a cell such as "title", "FOOTNOTE2" or "F" says of its row.
pub fn line_role(cell: &str) -> Option<LineRole> {
    static WORDS: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new("^(?:(t|(?:sub)?title|header)|f|fn|foot|footnote|footer|note)s?[0-9]*$")
            .expect("the pattern is valid")
    });
    let is_title = WORDS.captures(&letters(cell))?.get(1).is_some();
    Some(if is_title { LineRole::Title } else { LineRole::Footnote })
}
