//! How the user names a column.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A table column, by position or by heading.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Column {
    /// Counted from 1.
    Number(usize),
    /// The heading's text, compared without regard to case or spacing.
    Heading(String),
}

impl FromStr for Column {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim();
        Ok(text.parse().map_or_else(|_| Self::Heading(text.into()), Self::Number))
    }
}

impl super::Options {
    /// For a file that need not have the columns that these options name.
    pub(crate) fn without_named_columns(&self) -> Self {
        Self {
            group_by: None,
            key_columns: None,
            page_by: None,
            align_decimals: None,
            ..self.clone()
        }
    }
}
