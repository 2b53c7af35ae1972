//! Chooses the pages: heights and roles go in, and a [`Plan`] comes out. It knows no RTF syntax.

mod budget;
mod choose;
mod closing;
mod doubts;
mod envelope;
mod libreoffice;
mod named_rows;
mod notes;
mod page_by;
mod pages;
mod panels;
mod planner;
mod preferences;
mod rotation;
mod sections;
mod together;

pub(crate) use closing::ClosingBlanks;
pub use doubts::Written;
pub(crate) use page_by::ValueLine;
pub(crate) use pages::{Cut, Plan, Reason, SheetPlan};
pub(crate) use panels::plan;
pub(crate) use planner::{layouts, rule_sets};
