//! Word lists, and tests on them: is this an output's name, a note, a total, an ORDER variable?
//!
//! Each answer is one sign among others, never a proof.

#[rustfmt::skip]
const OUTPUTS: &[&str] = &[
    "table", "listing", "appendix", "exhibit", "output", "tab", "tabelle", "tableau", "tabla",
    "表", "列表", "附录", "清单",
];
#[rustfmt::skip]
const FIGURES: &[&str] = &["figure", "fig", "graph", "abbildung", "figura", "图", "図"];

#[rustfmt::skip]
const NOTES: &[&str] = &[
    "note", "notes", "nb", "source", "sources", "footnote", "footnotes", "abbreviation",
    "abbreviations", "program", "programme", "comment", "comments", "reference", "key", "legend",
    "quelle", "注", "备注", "注释", "来源", "出典",
];

#[rustfmt::skip]
const TOTALS: &[&str] =
    &["total", "totals", "subtotal", "grand", "overall", "gesamt", "合计", "总计"];

#[rustfmt::skip]
const STATISTICS: &[&str] = &[
    "n", "no", "obs", "count", "number", "of", "subjects", "patients", "participants", "missing",
    "nmiss", "mean", "median", "sd", "std", "se", "min", "max", "range", "例数",
];

#[rustfmt::skip]
const SUBJECTS: &[&str] = &[
    "subject", "subjects", "subj", "subjid", "usubjid", "patient", "patid", "participant",
    "animal", "受试者", "受试者编号", "被験者", "症例番号",
];

/// Besides subjects, what PROC REPORT is usually told to ORDER or GROUP by.
#[rustfmt::skip]
const ORDER_VARIABLES: &[&str] = &[
    "site", "siteid", "centre", "center", "country", "region", "investigator", "study", "treatment",
    "trt", "trta", "trtp", "arm", "group", "cohort", "stratum", "subgroup", "population", "period",
    "phase", "cycle", "visit", "avisit", "week", "timepoint", "parameter", "param", "paramcd",
    "test", "analyte", "category", "variable", "characteristic", "characteristics", "endpoint",
    "system", "soc", "aebodsys", "class", "age", "sex", "gender", "race", "中心", "组别", "治疗组",
    "访视", "参数", "指标", "系统器官分类",
];

/// Words that only qualify such a name, as in "Unique Subject ID" or "Age (years)".
#[rustfmt::skip]
const QUALIFIERS: &[&str] = &[
    "id", "identifier", "number", "no", "name", "unique", "planned", "actual", "randomized",
    "randomised", "analysis", "laboratory", "lab", "body", "organ", "primary", "meddra", "unit",
    "units", "years", "yrs", "y", "time", "point", "dose", "or", "and", "for", "the",
];

/// What is recorded only now and then, so that a blank means that there was none.
#[rustfmt::skip]
const OCCASIONAL: &[&str] = &[
    "kit", "kits", "bottle", "pack", "vial", "lot", "batch", "sample", "specimen", "accession",
    "barcode", "dispensed", "returned", "comment", "comments", "remark", "remarks", "reason",
    "flag", "result", "value", "action", "outcome", "end", "stop",
];

/// What may be measured once for a subject, or at some visits only.
const MEASURES: &[&str] = &["dose", "weight", "height", "bmi"];

/// After "No", these say that a table is empty.
#[rustfmt::skip]
const FINDINGS: &[&str] = &[
    "data", "records", "observations", "entries", "found", "reported", "recorded", "enrolled",
    "available", "display", "report", "occurred", "met", "meet",
];

fn words(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty())
}

fn is_in(list: &[&str], word: &str) -> bool {
    list.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// The kinds of numbered output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OutputKind {
    Table,
    Figure,
}

/// What a line such as "Table 14.3.1" or "Appendix Table A2" is the name of.
pub(crate) fn output_named(line: &str) -> Option<OutputKind> {
    // A number that is a field may show nothing, as in "Table . Wages".
    let number = line.find(|c: char| c.is_numeric()).into_iter().chain(line.find(" .")).min();
    let before_number = &line[..number?];
    // "Table A2" and "Table S1" have a letter in their number.
    let named: Vec<&str> = words(before_number).filter(|word| word.len() > 1).take(3).collect();
    let kind = match named[..] {
        [kind] => kind,
        [first, kind] if is_in(OUTPUTS, first) || first.starts_with("Supp") => kind,
        _ => return None,
    };
    let kinds = [(OUTPUTS, OutputKind::Table), (FIGURES, OutputKind::Figure)];
    let (_, output) = kinds.into_iter().find(|(list, _)| is_in(list, kind))?;
    (!before_number.contains('=')).then_some(output)
}

/// Further words for outputs. They name one in a bundle, but are no sign of a title.
#[rustfmt::skip]
const RARER_OUTPUTS: &[&str] = &[
    "list", "表格", "附表", "清單", "附錄", "一览表", "数据列表", "一覧", "一覧表", "リスト", "付録", "付表",
    "표", "목록", "Таблица", "Листинг",
];
const RARER_FIGURES: &[&str] = &["圖", "图表", "図表", "附图", "付図", "图形", "그림", "Рисунок"];
/// What may stand before an output's kind, besides another kind.
#[rustfmt::skip]
const OUTPUT_QUALIFIERS: &[&str] = &[
    "supplementary", "supplemental", "supplement", "post", "in", "text", "posttext", "intext", "ad",
    "hoc", "adhoc", "data", "summary", "statistical", "csr", "subject", "patient",
];

/// The kind with which a line starts, as in "Table 3" or "Post-text Table 3", its word, and the
/// rest.
pub(crate) fn output_word(line: &str) -> Option<(OutputKind, &str, &str)> {
    let (mut rest, mut found) = (line, None);
    for _ in 0..4 {
        let word = rest.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        rest = &rest[word.len()..];
        if is_in(FIGURES, word) || is_in(RARER_FIGURES, word) {
            found = Some((OutputKind::Figure, word, rest));
        } else if is_in(OUTPUTS, word) || is_in(RARER_OUTPUTS, word) {
            found = Some((OutputKind::Table, word, rest));
        } else if !is_in(OUTPUT_QUALIFIERS, word) {
            break;
        }
        rest = rest.trim_start_matches([' ', '-']);
    }
    found
}

/// Whether a line starts as "Note:" and "Source:" do.
pub(crate) fn opens_note(line: &str) -> bool {
    let name = line.split_once([':', '：', '.']).map_or("", |(name, _)| name);
    let mut name = words(name);
    name.clone().count() <= 3 && name.any(|word| is_in(NOTES, word))
}

/// Whether a line starts as "Comment:" does.
pub(crate) fn opens_comment(line: &str) -> bool {
    let name = line.split_once([':', '：']).map_or("", |(name, _)| name);
    opens_note(line) && words(name).any(|word| is_in(&["comment", "comments"], word))
}

/// Whether a line is like "None reported" or "There are no data to display".
pub(crate) fn says_no_data(line: &str) -> bool {
    const MOST_WORDS: usize = 12;
    let mut rest = words(line).skip_while(|word| is_in(&["there", "is", "are", "were"], word));
    let is_denial = match rest.next() {
        Some(word) if is_in(&["none", "无", "无数据"], word) => true,
        Some(word) => is_in(&["no"], word) && rest.any(|word| is_in(FINDINGS, word)),
        None => false,
    };
    is_denial && !line.contains('=') && words(line).nth(MOST_WORDS).is_none()
}

pub(crate) fn is_total(word: &str) -> bool {
    is_in(TOTALS, word)
}

/// Whether a cell starts as "Total" and "All sites" do, and also "Total bilirubin".
pub(crate) fn may_sum_up(cell: &str) -> bool {
    words(cell).next().is_some_and(|first| is_total(first) || is_in(&["all"], first))
}

/// Whether a row's stub names only a statistic, as "N" and "Mean (SD)" do.
pub(crate) fn is_statistic(stub: &str) -> bool {
    words(stub).all(|word| is_in(STATISTICS, word))
}

/// Whether a row is like "Subjects with any event", which stands above a table's first group.
pub(crate) fn counts_everyone(text: &str) -> bool {
    let text = format!(" {}", text.to_lowercase());
    [" any ", " at least ", " with ", " overall", " total", " number of "]
        .iter()
        .any(|words| text.contains(words))
}

/// Whether a row's stub is what a block of statistics starts with.
pub(crate) fn opens_statistics(stub: &str) -> bool {
    words(stub).next().is_some_and(|first| is_in(&["n", "mean", "例数"], first))
        && is_statistic(stub)
}

/// What a column's heading suggests of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Topic {
    Subject,
    OrderVariable,
    Occasional,
    Unknown,
}

pub(crate) fn topic(heading: &str) -> Topic {
    let has = |list| words(heading).any(|word| is_in(list, word));
    // Every word must be known: "Visit Date" and "Injection Site" are data.
    let is_known = |word| [SUBJECTS, ORDER_VARIABLES, QUALIFIERS].iter().any(|l| is_in(l, word));
    let mut named = words(heading).filter(|word| word.len() > 1);
    match named.all(is_known) {
        true if has(SUBJECTS) => Topic::Subject,
        true if has(ORDER_VARIABLES) => Topic::OrderVariable,
        _ if has(OCCASIONAL) || (has(MEASURES) && !has(ORDER_VARIABLES)) => Topic::Occasional,
        _ => Topic::Unknown,
    }
}

/// Whether a heading is that of a column which tells the rows of a group apart, as "Visit" does
/// under a subject. "Week 4" heads data.
pub(crate) fn names_rows(heading: &str) -> bool {
    let is_term =
        words(heading).any(|word| is_in(&["term", "pt", "statistic", "statistics"], word));
    let is_usual = matches!(topic(heading), Topic::Subject | Topic::OrderVariable);
    (is_term || is_usual) && !heading.contains(char::is_numeric)
}

/// Whether a text was wrapped over two rows, as PROC REPORT's FLOW and many macros do it.
pub(crate) fn is_one_phrase(upper: &str, lower: &str) -> bool {
    let last_word = upper.split_whitespace().next_back().unwrap_or_default();
    let leaves_open =
        ["and", "or", "of", "&"].iter().any(|word| last_word.eq_ignore_ascii_case(word));
    let mut lower = lower.trim_start().chars();
    // Three letters in lower case, since "n" and "eGFR" start a row of their own.
    let goes_on = lower.by_ref().take(3).filter(|c| c.is_lowercase()).count() == 3;
    leaves_open
        || last_word.ends_with([',', '/'])
        || (goes_on && upper.trim_start().starts_with(char::is_uppercase))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_output_is_named_by_its_kind_and_number() {
        for line in ["Table 14.3.1", "  表 15 不良事件", "Appendix Table A2. Wages", "Listing 1"]
        {
            assert_eq!(output_named(line), Some(OutputKind::Table), "{line}");
        }
        assert_eq!(output_named("Fig. 2"), Some(OutputKind::Figure));
        for line in ["Table of contents", "Source: Table 3", "See Table 3", "Tablets 20"] {
            assert_eq!(output_named(line), None, "{line}");
        }
    }

    #[test]
    fn a_heading_names_an_order_variable_only_if_all_its_words_do() {
        let topics = ["Unique Subject ID", "Age/Sex", "Visit Date", "Kit No.", "Injection Site"];
        use Topic::*;
        assert_eq!(topics.map(topic), [Subject, OrderVariable, Unknown, Occasional, Unknown]);
    }
}
