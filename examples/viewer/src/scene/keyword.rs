//! Values that a scene spells as words, in any letter case.

pub trait Keyword: Copy + PartialEq + 'static {
    const ALL: &'static [(Self, &'static str)];

    fn name(self) -> &'static str {
        Self::ALL.iter().find(|(value, _)| *value == self).map_or("", |(_, name)| name)
    }

    fn parse(word: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|(_, name)| name.eq_ignore_ascii_case(word.trim()));
        found.map(|&(value, _)| value).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|(_, name)| format!("`{name}`")).collect();
            format!("unknown value `{word}`, expected one of {}", names.join(", "))
        })
    }
}

/// Declares a [`Keyword`] enum whose first word is its default. With `for Type`, it converts to
/// the library's enum of the same variant names.
macro_rules! keywords {
    ($name:ident for $library:ty { $($variant:ident = $word:literal),+ }) => {
        keywords!($name { $($variant = $word),+ });

        impl From<$name> for $library {
            fn from(value: $name) -> Self {
                match value {
                    $($name::$variant => Self::$variant),+
                }
            }
        }
    };
    ($name:ident { $first:ident = $first_word:literal $(, $variant:ident = $word:literal)* }) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Deserialize)]
        #[serde(try_from = "String")]
        pub enum $name {
            #[default]
            $first,
            $($variant),*
        }

        impl $crate::scene::Keyword for $name {
            const ALL: &'static [(Self, &'static str)] =
                &[(Self::$first, $first_word) $(, (Self::$variant, $word))*];
        }

        impl TryFrom<String> for $name {
            type Error = String;

            fn try_from(word: String) -> Result<Self, String> {
                $crate::scene::Keyword::parse(&word)
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str($crate::scene::Keyword::name(*self))
            }
        }
    };
}

pub(super) use keywords;
