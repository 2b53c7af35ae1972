//! What the `rtfpage` command knows of each option. It is no part of the library's API.

use super::Options;
use super::form::{Form, ValueReader};
pub use super::form::{RawValue, Shape};
use super::parse::ParsedValue;
pub use super::{DEFINITIONS, Group};

/// Makes `Options`, its defaults, `Group` and `DEFINITIONS` from the table in `mod.rs`.
macro_rules! options {
    (@default) => { Default::default() };
    (@default $default:expr) => { $default };
    ($($group:ident $heading:literal {$(
        $(#[doc = $doc:literal])+
        $name:literal => $field:ident: $type:ty $(= $default:expr)?, $form:expr
        $(, resets $reset:ident)?;
    )+})+) => {
        /// Settings for every operation. Start from [`Options::default`] and change fields.
        ///
        /// Structure that is `None` is found from the file. Patterns are regular expressions.
        /// Serialised names are the command's long flags, under which `docs/reference/options.md` has each.
        #[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct Options {
            /// The font metrics to measure with.
            #[serde(skip)]
            pub fonts: crate::Fonts,
            $($($(#[doc = $doc])+ #[serde(rename = $name)] pub $field: $type,)+)+
        }

        impl Default for Options {
            fn default() -> Self {
                Self {
                    fonts: Default::default(),
                    $($($field: definition::options!(@default $($default)?),)+)+
                }
            }
        }

        /// Options that commands take together.
        #[derive(Clone, Copy, PartialEq)]
        pub enum Group {
            $(#[doc = $heading] $group,)+
        }

        impl Group {
            /// Its heading in `--help`.
            pub fn heading(self) -> &'static str {
                match self { $(Self::$group => $heading,)+ }
            }
        }

        /// Every option, in the order of `--help`.
        pub static DEFINITIONS: std::sync::LazyLock<Vec<definition::Definition>> =
            std::sync::LazyLock::new(|| vec![$($(
                definition::Definition::new(
                    $name,
                    Group::$group,
                    &[$($doc),+],
                    $form,
                    |options| &mut options.$field,
                    |_options| { $(_options.$reset = Options::default().$reset;)? },
                ),
            )+)+]);
    };
}
pub(super) use options;

/// Puts a value that has been read into its field.
type Assignment = Box<dyn Fn(&mut Options)>;

/// One option, with the type of its field hidden so that all fit in one list.
pub struct Definition {
    pub name: &'static str,
    pub group: Group,
    pub help: String,
    pub shape: Shape,
    pub value_name: &'static str,
    read: ValueReader<Assignment>,
    reset_others: fn(&mut Options),
}

impl Definition {
    pub(super) fn new<T: Clone + 'static>(
        name: &'static str,
        group: Group,
        comment: &[&str],
        Form { shape, value_name, read, show }: Form<T>,
        field: fn(&mut Options) -> &mut T,
        reset_others: fn(&mut Options),
    ) -> Self {
        let first_paragraph: String =
            comment.iter().copied().take_while(|line| !line.is_empty()).collect();
        let mut help = first_paragraph.trim().trim_end_matches('.').to_owned();
        if let Some(show) = show {
            help += &format!(" [default: {}]", show(field(&mut Options::default())));
        }
        let read: ValueReader<Assignment> = Box::new(move |written| {
            let value = read(written)?;
            Ok(Box::new(move |options| field(options).clone_from(&value)))
        });
        Self { name, group, help, shape, value_name, read, reset_others }
    }
}

/// The options that one source sets: a config file, one of its overrides, or the flags.
#[derive(Default)]
pub struct Layer(Vec<(&'static Definition, Assignment)>);

impl Layer {
    /// Reads a value for an option. The error says how to write it rightly.
    pub fn set(&mut self, option: &'static Definition, written: RawValue) -> ParsedValue<()> {
        self.0.push((option, (option.read)(written)?));
        Ok(())
    }

    /// Lays these values over those of the sources below.
    pub fn apply(&self, options: &mut Options) {
        // Resets come first, so that they undo only what a lower source has set.
        self.0.iter().for_each(|(option, _)| (option.reset_others)(options));
        self.0.iter().for_each(|(_, assign)| assign(options));
    }
}
