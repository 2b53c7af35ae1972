//! What a stub or heading says of the numbers that it names.

use crate::model::is_total;

const PERCENT: [&str; 6] = ["percent", "percentage", "pct", "pctn", "colpctn", "rowpctn"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Statistic {
    Minimum,
    FirstQuartile,
    Median,
    Mean,
    ThirdQuartile,
    Maximum,
    /// An LS mean, a difference or a ratio, which need not lie between the minimum and maximum.
    Estimate,
    Lower,
    Upper,
    /// An SD, SE, CV or test statistic.
    Spread,
    Count,
    Percent,
}

/// The statistics with which a name ends, one for each number of its cells.
#[derive(Default)]
pub(super) struct Statistics {
    pub list: Vec<Statistic>,
    /// The name has no other words. "Maximum dose" and "Age, median" are variables of their own.
    pub is_whole: bool,
}

impl Statistics {
    /// `has_interval` tells that a heading above says "CI", so that "Lower" is a limit of it.
    pub(super) fn named(name: &str, has_interval: bool) -> Self {
        use Statistic::*;
        let name = without_markers(name).to_lowercase();
        let words = name.split(|sign: char| !sign.is_alphanumeric() && sign != '%');
        let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
        let is_limit = has_interval || names_interval(&name);
        let has_limits = words.iter().any(|word| ["lower", "upper"].contains(word));
        let mut found = Self { list: Vec::new(), is_whole: true };
        let mut rest = &words[..];
        while !rest.is_empty() {
            let (length, statistics): (usize, &[Statistic]) = match rest {
                ["ls" | "adjusted" | "geometric" | "geo", "mean" | "means", ..] => (2, &[Estimate]),
                ["hazard" | "odds" | "risk", "ratio" | "difference", ..] => (2, &[Estimate]),
                ["standard" | "std", "deviation" | "dev" | "error" | "err", ..] => (2, &[Spread]),
                ["p" | "t" | "z", "value", ..] | ["cv", "%", ..] => (2, &[Spread]),
                ["1st" | "first" | "lower", "quartile", ..] => (2, &[FirstQuartile]),
                ["3rd" | "third" | "upper", "quartile", ..] => (2, &[ThirdQuartile]),
                ["interquartile" | "iq", "range", ..] => (2, &[FirstQuartile, ThirdQuartile]),
                ["confidence" | "credible", ..] | ["ci" | "cis" | "cl", ..] if has_limits => {
                    (1, &[])
                }
                ["c", "i", ..] => (2, &[Lower, Upper]),
                ["confidence" | "credible" | "ci" | "cis" | "cl", ..] => (1, &[Lower, Upper]),
                ["lower", ..] if is_limit => (1, &[Lower]),
                ["upper", ..] if is_limit => (1, &[Upper]),
                ["80" | "90" | "95" | "99", "%", ..] => (2, &[]),
                ["80%" | "90%" | "95%" | "99%" | "80" | "90" | "95" | "99", ..] if is_limit => {
                    (1, &[])
                }
                [word, ..] => match one_word(word) {
                    Some(statistics) => (1, statistics),
                    None => {
                        found = Self::default();
                        (1, &[])
                    }
                },
                [] => break,
            };
            // "LS mean difference" is one number.
            if statistics == [Estimate] {
                found.list.pop_if(|last| [Estimate, Mean, Median].contains(last));
            }
            found.list.extend(statistics);
            rest = &rest[length..];
        }
        found
    }

    /// "12 (5.0)" is no count under "Mean (SD)". Under "Below normal range" it is one.
    pub(super) fn has_average(&self) -> bool {
        use Statistic::*;
        self.list.iter().any(|statistic| [Mean, Median, Estimate, Spread].contains(statistic))
    }
}

fn one_word(word: &str) -> Option<&'static [Statistic]> {
    use Statistic::*;
    Some(match word {
        "min" | "minimum" | "最小值" => &[Minimum],
        "q1" | "p25" | "25th" => &[FirstQuartile],
        "median" | "med" | "q2" | "p50" | "50th" | "médiane" | "中位数" => &[Median],
        "mean" | "average" | "mittelwert" | "moyenne" | "均值" | "平均值" => &[Mean],
        "q3" | "p75" | "75th" => &[ThirdQuartile],
        "max" | "maximum" | "最大值" => &[Maximum],
        "range" => &[Minimum, Maximum],
        "iqr" => &[FirstQuartile, ThirdQuartile],
        "estimate" | "lsmean" | "difference" | "diff" | "ratio" | "coefficient" => &[Estimate],
        "lcl" => &[Lower],
        "ucl" => &[Upper],
        "sd" | "std" | "stddev" | "se" | "sem" | "stderr" | "cv" | "cv%" | "%cv" | "df"
        | "标准差" => &[Spread],
        "n" => &[Count],
        "%" => &[Percent],
        "to" | "and" | "percentile" | "percentiles" | "arithmetic" | "interval" | "limit"
        | "limits" | "bound" | "exact" | "days" | "weeks" | "months" | "years" => &[],
        _ => return None,
    })
}

fn words(name: &str) -> impl DoubleEndedIterator<Item = &str> + Clone {
    name.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !word.is_empty())
}

fn is_in(list: &[&str], word: &str) -> bool {
    list.iter().any(|known| known.eq_ignore_ascii_case(word))
}

fn has_word(name: &str, list: &[&str]) -> bool {
    words(name).any(|word| is_in(list, word))
}

/// "Median" for "Median [a]" and "Median^{1}*", and "Vaginitis" for "Vaginitis (F)".
pub(super) fn without_markers(name: &str) -> &str {
    let mut name = name.trim_end();
    loop {
        let shorter = match name.as_bytes() {
            [.., b'[', b'a'..=b'z' | b'0'..=b'9', b']']
            | [.., b'(', b'a'..=b'f' | b'F' | b'M' | b'1'..=b'9', b')'] => &name[..name.len() - 3],
            [.., b'}'] => name.rsplit_once("^{").map_or(name, |(before, _)| before),
            _ => name.trim_end_matches(['*', '†', '‡', '§', '#']),
        };
        if shorter.len() == name.len() {
            return name;
        }
        name = shorter.trim_end();
    }
}

pub(super) fn names_interval(name: &str) -> bool {
    has_word(name, &["ci", "cis", "cl", "confidence", "credible"])
}

/// "%", "Placebo (%)", "Percent" and PROC TABULATE's "ColPctN".
pub(super) fn ends_in_percent(name: &str) -> bool {
    let name = without_markers(name).trim_end_matches([')', ' ']);
    name.ends_with('%') || words(name).next_back().is_some_and(|last| is_in(&PERCENT, last))
}

/// Whether the name is just "%" or "Percent".
pub(super) fn is_percent(name: &str) -> bool {
    ends_in_percent(name) && words(name).all(|word| is_in(&PERCENT, word))
}

/// "Placebo n (%)" and "n (%) or Mean (SD)".
pub(super) fn has_n_percent(name: &str) -> bool {
    let before = name.split_once("(%").map_or("", |(before, _)| before);
    words(before).next_back().is_some_and(is_n)
}

/// A heading such as "Total", "All subjects" or "Drug A combined".
pub(super) fn names_total_column(heading: &str) -> bool {
    words(heading).any(|word| is_total(word) || is_in(&["all", "combined", "pooled"], word))
}

/// "Total" or "All", and not "Total bilirubin".
pub(super) fn names_total_row(stub: &str) -> bool {
    let mut words = words(without_markers(stub)).filter(|word| *word != "n").peekable();
    words.peek().is_some() && words.all(|word| is_total(word) || is_in(&["all"], word))
}

/// "n", or "Subjects with data": a row that may hold the denominators of those below it.
pub(super) fn names_subjects(stub: &str) -> bool {
    let known = ["n", "nx", "subjects", "patients", "participants", "evaluable", "例数"];
    has_word(stub, &known) && !names_events(stub) && !names_missing(stub)
}

/// Whether the name is just "n" or "N".
pub(super) fn is_n(name: &str) -> bool {
    without_markers(name).eq_ignore_ascii_case("n")
}

/// "Missing", "Not done" and "N/A", which often have no percentage and no share in "n".
pub(super) fn names_missing(stub: &str) -> bool {
    stub.contains("N/A") || has_word(stub, &["missing", "nmiss", "miss", "unknown", "not", "na"])
}

/// What one subject can have several of.
pub(super) fn names_events(name: &str) -> bool {
    #[rustfmt::skip]
    const EVENTS: [&str; 17] = [
        "event", "events", "ae", "aes", "teae", "teaes", "episodes", "occurrences", "records",
        "medication", "medications", "history", "deviation", "deviations", "term", "eyes", "lesions",
    ];
    has_word(name, &EVENTS)
}

/// "Number of events" and "Days on treatment", under a row of subjects.
pub(super) fn names_amount(stub: &str) -> bool {
    let known = ["number", "total", "events", "episodes", "days", "years"];
    has_word(stub, &known) && !has_word(stub, &["subjects", "patients", "participants"])
}

/// "No event" and "Any AE", which are no part of the "Any TEAE" above them.
pub(super) fn stands_alone(stub: &str) -> bool {
    has_word(stub, &["no", "not", "none", "without", "any", "least"])
}

/// "Any event" and "Subjects with at least one", which no row of their group can exceed. "Any
/// serious event" may stand above "Any related event".
pub(super) fn names_any(stub: &str) -> bool {
    #[rustfmt::skip]
const PLAIN: [&str; 27] = [
    "any", "at", "least", "one", "1", "with", "n", "number", "of", "subjects", "patients",
    "participants", "treatment", "emergent", "adverse", "event", "events", "ae", "teae", "term",
    "class", "medication", "concomitant", "prior", "medical", "history", "deviation",
];
    has_word(stub, &["any", "least"])
        && words(without_markers(stub)).all(|word| is_in(&PLAIN, word))
        || names_total_row(stub)
}

/// "Grade 2" and "Unrelated". A subject is counted only at the worst, which may be "Mild" for a term
/// and "Severe" for its class.
pub(super) fn names_level(heading: &str) -> bool {
    #[rustfmt::skip]
    const LEVELS: [&str; 10] = [
        "grade", "severity", "intensity", "mild", "moderate", "relationship", "related", "unrelated",
        "unlikely", "possible",
    ];
    has_word(heading, &LEVELS)
}

/// "E (rate)" and "n (EAIR)", whose brackets hold a number per subject-year.
pub(super) fn names_rate(heading: &str) -> bool {
    !heading.contains('%') && has_word(heading, &["rate", "eair", "eaer", "ir", "py", "pye"])
}

/// The response "SD", which is no standard deviation when it has a count and a percentage.
pub(super) fn names_stable_disease(name: &str) -> bool {
    without_markers(name) == "SD" || has_word(name, &["stable"])
}

/// "Percentages are based on subjects with non-missing data."
pub(super) fn tells_of_missing_data(footnote: &str) -> bool {
    let known = [
        "missing",
        "nonmissing",
        "available",
        "evaluable",
        "assessed",
        "visit",
        "excluded",
        "specific",
    ];
    tells_of_denominators(footnote) && has_word(footnote, &known)
}

/// "For terms of one sex, the denominator is the number of women or men."
pub(super) fn tells_of_one_sex(footnote: &str) -> bool {
    let known = ["sex", "gender", "female", "females", "women", "male", "males", "men"];
    tells_of_denominators(footnote) && has_word(footnote, &known)
}

/// "Percentages are averaged over 100 imputations", so that they are close to n/N and no more.
pub(super) fn tells_of_estimates(footnote: &str) -> bool {
    tells_of_denominators(footnote)
        && has_word(footnote, &["imputations", "averaged", "weighted", "kaplan"])
}

fn tells_of_denominators(footnote: &str) -> bool {
    // The sign of "95% CI" does not count.
    footnote.match_indices('%').any(|(at, _)| !footnote[..at].ends_with(char::is_numeric))
        || has_word(footnote, &["percentage", "percentages", "denominator", "denominators"])
}
