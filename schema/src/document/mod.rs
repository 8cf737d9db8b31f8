//! A RON file as it is written, with its comments, for the tools that rewrite one.

mod layout;
mod read;

pub(crate) use read::record_spans;

/// A value with its key and its comments. A whole file is a group with no brackets.
#[derive(Clone, Debug, Default)]
pub struct Node {
    /// The comments on the lines above it. An empty one is a blank line.
    pub before: Vec<String>,
    key: Option<String>,
    /// An atom as it is written, or what opens a group: `[`, `{`, `(` or `Rule(`.
    text: String,
    pub items: Vec<Node>,
    /// The comments between the last item and the closing bracket.
    pub end: Vec<String>,
    /// The comment at the end of its line.
    pub after: Option<String>,
    /// Whether a new line follows its opening bracket. Such a record has a line for each field.
    is_spread: bool,
}

impl Node {
    /// A number or a name, such as `true`.
    pub fn word(text: &str) -> Self {
        Self { text: text.to_owned(), ..Self::default() }
    }

    pub fn string(value: &str) -> Self {
        Self::word(&format!("\"{}\"", value.replace('\\', "\\\\").replace('"', "\\\"")))
    }

    /// The items after `opener`, such as `[` or `Rule(`.
    pub fn group(opener: &str, items: impl IntoIterator<Item = Self>) -> Self {
        Self { items: items.into_iter().collect(), is_spread: true, ..Self::word(opener) }
    }

    pub fn strings(values: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::group("[", values.into_iter().map(|value| Self::string(value.as_ref())))
    }

    /// A file that holds one value, under a comment.
    pub fn file(comment: &str, value: Self) -> Self {
        Self::group("", [Self { before: vec![format!("// {comment}")], ..value }])
    }

    /// This value as a field, or as an entry of a map if the key is in quotes.
    pub fn keyed(self, key: &str) -> Self {
        Self { key: Some(key.to_owned()), ..self }
    }

    pub fn key(&self) -> &str {
        self.key.as_deref().unwrap_or_default().trim_start_matches("r#")
    }

    /// The name before its bracket, such as `Rule`.
    pub fn head(&self) -> &str {
        self.text.strip_suffix('(').unwrap_or_default()
    }

    pub fn as_string(&self) -> Option<String> {
        match &self.items[..] {
            [only] if self.head() == "Some" => only.as_string(),
            _ => ron::from_str(&self.text).ok(),
        }
    }

    pub fn as_number(&self) -> Option<u32> {
        ron::from_str(&self.text).ok()
    }

    /// Changes the value, and keeps the key and the comments.
    pub fn assign(&mut self, value: Self) {
        (self.text, self.items) = (value.text, value.items);
    }

    pub fn field(&self, key: &str) -> Option<&Self> {
        self.items.iter().find(|item| item.key() == key)
    }

    pub fn field_mut(&mut self, key: &str) -> Option<&mut Self> {
        self.items.iter_mut().find(|item| item.key() == key)
    }

    /// The strings of a field that is a string or a list of them.
    pub fn texts(&self, key: &str) -> Vec<String> {
        let all = |field: &Self| match field.as_string() {
            Some(text) => vec![text],
            None => field.items.iter().filter_map(Self::as_string).collect(),
        };
        self.field(key).map_or(Vec::new(), all)
    }

    /// Gives a field a value. A new one goes before the first of the fields `before`, or else last.
    pub fn set(&mut self, key: &str, value: Self, before: &[&str]) {
        if let Some(field) = self.field_mut(key) {
            return field.assign(value);
        }
        let place = self.items.iter().position(|item| before.contains(&item.key()));
        self.items.insert(place.unwrap_or(self.items.len()), value.keyed(key));
    }

    /// Adds to the list in a field, which is made if there is something to add.
    pub fn append(&mut self, key: &str, values: Vec<Self>) {
        match self.field_mut(key) {
            Some(list) => list.items.extend(values),
            None if values.is_empty() => {}
            None => self.set(key, Self::group("[", values), &[]),
        }
    }

    /// Puts any number of values in the place of each item. Its comments stay, even if none takes its place.
    pub fn replace_items(&mut self, mut change: impl FnMut(&Self) -> Option<Vec<Self>>) {
        let mut comments = Vec::new();
        for item in std::mem::take(&mut self.items) {
            let mut new = match change(&item) {
                Some(new) => {
                    item.collect_comments(&mut comments);
                    new
                }
                None => vec![item],
            };
            if let Some(first) = new.first_mut() {
                first.before.splice(..0, comments.drain(..));
            }
            self.items.append(&mut new);
        }
        self.end.splice(..0, comments);
    }

    fn collect_comments(&self, comments: &mut Vec<String>) {
        comments.extend_from_slice(&self.before);
        self.items.iter().for_each(|item| item.collect_comments(comments));
        comments.extend(self.end.iter().chain(&self.after).cloned());
    }

    fn closer(&self) -> Option<char> {
        match self.text.chars().last()? {
            '(' => Some(')'),
            '[' => Some(']'),
            '{' => Some('}'),
            _ => None,
        }
    }
}
