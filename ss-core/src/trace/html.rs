use std::string::String;

use super::Trace;

impl Trace {
    /// The run as one page that needs no network. Names reach the page only as data, and are
    /// shown only as text.
    pub fn to_html(&self) -> String {
        // Without `<`, nothing in the data can end its element.
        let data = self.to_json().replace('<', "\\u003c");
        [
            include_str!("page/page.html"),
            "<style>\n",
            include_str!("page/page.css"),
            "</style>\n<script id=\"trace\" type=\"application/json\">",
            &data,
            "</script>\n<script>\n",
            include_str!("page/run.js"),
            include_str!("page/map.js"),
            include_str!("page/player.js"),
            "</script>\n</body>\n</html>\n",
        ]
        .concat()
    }
}
