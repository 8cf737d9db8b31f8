//! The server behind the page: its guards, and its answers. `tools/page` tests the page itself in a browser.

use crate::sandbox::{Sandbox, repository};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;
use std::time::{Duration, Instant};

struct Server {
    process: Child,
    host: String,
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

struct Response {
    status: u16,
    head: String,
    body: String,
}

impl Response {
    fn from(mut stream: TcpStream) -> Self {
        let mut bytes = Vec::new();
        // A server that leaves a request unread resets the connection after its response.
        let _ = stream.read_to_end(&mut bytes);
        let text = String::from_utf8(bytes).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").expect("a response");
        Self { status: head[9..12].parse().unwrap(), head: head.to_owned(), body: body.to_owned() }
    }
}

impl Server {
    fn start(sandbox: &Sandbox, arguments: &str) -> Self {
        let (mut process, mut line) =
            (sandbox.command(&format!("serve --port 0 {arguments}")).spawn().unwrap(), String::new());
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let port =
            line.strip_prefix("http://127.0.0.1:").and_then(|rest| rest.strip_suffix("/\n")).expect("an address");
        Self { process, host: format!("127.0.0.1:{port}") }
    }

    /// `HOST` in the text stands for the server's own.
    fn open(&self, request: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        stream.write_all(request.replace("HOST", &self.host).replace('\n', "\r\n").as_bytes()).unwrap();
        stream
    }

    fn send(&self, request: &str) -> Response {
        Response::from(self.open(request))
    }

    fn get(&self, path: &str) -> Response {
        self.send(&format!("GET {path} HTTP/1.1\nHost: HOST\n\n"))
    }

    fn post(&self, name: &str, body: &str) -> Response {
        self.send(&(post_head(name, body.len()) + body))
    }

    fn ask(&self, name: &str, query: Value) -> Value {
        serde_json::from_str(&self.post(name, &query.to_string()).body).unwrap()
    }

    fn state(&self) -> Value {
        serde_json::from_str(&self.get("/api/state").body).unwrap()
    }
}

fn post_head(name: &str, length: usize) -> String {
    format!("POST /api/{name} HTTP/1.1\nHost: HOST\nContent-Type: application/json\nContent-Length: {length}\n\n")
}

#[test]
fn only_the_page_itself_is_answered() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, "--rules small");
    let port = server.host.rsplit(':').next().unwrap();
    for (line, headers, status) in [
        ("GET /", "Host: HOST".to_owned(), 200),
        ("GET /", format!("Host: localhost:{port}"), 200),
        ("GET /", format!("Host: elsewhere.invalid:{port}"), 403),
        ("GET /", format!("Host: localhost.elsewhere.invalid:{port}"), 403),
        ("GET /", "Host: 127.0.0.1".to_owned(), 403),
        ("GET /", "Accept: */*".to_owned(), 400),
        ("GET http://HOST/", "Host: elsewhere.invalid".to_owned(), 403),
        ("GET /", "Host: HOST\nSec-Fetch-Site: cross-site".to_owned(), 200),
        ("GET /api/state", "Host: HOST\nOrigin: http://HOST".to_owned(), 200),
        ("GET /api/state", "Host: HOST\nOrigin: http://elsewhere.invalid".to_owned(), 403),
        ("GET /api/state", "Host: HOST\nOrigin: http://127.0.0.1".to_owned(), 403),
        ("GET /api/state", "Host: HOST\nOrigin: null".to_owned(), 403),
        ("GET /api/state", "Host: HOST\nSec-Fetch-Site: same-site".to_owned(), 403),
        ("POST /api/rules", "Host: HOST\nContent-Type: text/plain".to_owned(), 415),
        ("PUT /rules.ron", "Host: HOST".to_owned(), 405),
        ("OPTIONS /api/solve", "Host: HOST".to_owned(), 405),
    ] {
        let response = server.send(&format!("{line} HTTP/1.1\n{headers}\n\n"));
        assert_eq!(response.status, status, "{line}\n{headers}");
        assert!(!response.head.contains("access-control"));
    }
    assert!(server.get("/").head.contains("script-src 'self';"));
    let taken = sandbox.run(&format!("serve --rules small --port {port}"));
    assert!(taken.code == 2 && taken.err.contains("cannot listen on port"), "{taken}");
}

#[test]
fn every_file_of_the_page_is_built_in_and_no_other_is_served() {
    let server = Server::start(&Sandbox::new(), "--rules standard");
    for folder in ["page", "report", "shared", "vendor"] {
        for file in std::fs::read_dir(repository().join("tools/cli/assets").join(folder)).unwrap().map(Result::unwrap) {
            let response = server.get(&format!("/{folder}/{}", file.file_name().display()));
            assert!(response.body == std::fs::read_to_string(file.path()).unwrap(), "{file:?} is not in assets.rs");
        }
    }
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, "--rules small");
    for path in [
        "/small/rules.ron",
        "/rules.ron",
        "/../eager/rules.ron",
        "/page/../../eager/rules.ron",
        "/%2e%2e/eager/rules.ron",
    ] {
        assert_eq!(server.get(path).status, 404, "{path}");
    }
    assert_eq!(server.post("rule", r#"{"name": "../eager/rules.ron"}"#).status, 422);
}

#[test]
fn a_request_is_bounded_in_size_and_time() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, "--rules small --timeout 0.2");
    let (start, silent, unfinished) =
        (Instant::now(), server.open("GET / HT"), server.open(&(post_head("solve", 100) + "{")));
    assert_eq!(server.post("solve", &json!({"problem": "x+".repeat(200_000)}).to_string()).status, 413);
    assert_eq!(server.send(&post_head("solve", 1 << 40)).status, 413);
    assert_eq!(server.get(&"/a".repeat(5000)).status, 400);
    for body in ["", "{", r#"{"problem": 1}"#, &"[".repeat(100_000)] {
        assert_eq!(server.post("solve", body).status, 400);
    }
    let deep = server.ask("solve", json!({"problem": "(".repeat(50_000)}));
    assert!(deep["error"]["message"].as_str().unwrap().contains("nesting limit"), "{deep}");
    let slow = server.ask("solve", json!({"problem": "x^3900*exp(x)"}));
    assert!(slow["status"] == "timeout" || slow["error"]["message"] == "the time is up", "{}", slow["status"]);
    assert_eq!(Response::from(unfinished).status, 408);
    assert!(Response::from(silent).status >= 400 && start.elapsed() < Duration::from_secs(30));
    assert_eq!(server.get("/").status, 200);
}

#[test]
fn an_edit_and_its_error_show_at_the_next_request() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, "--rules eager");
    let (first, note) = (server.state(), || server.ask("solve", json!({"problem": "x"}))["steps"][0]["note"].clone());
    assert_eq!((server.state(), note()), (first.clone(), json!(["The power rule."])));
    sandbox.edit("small/rules.ron", "The power rule.", "Raise x^n, then divide.");
    let edited = json!(["Raise ", {"text": "x^n", "latex": "x^{n}"}, ", then divide."]);
    assert!(note() == edited && server.state()["version"] != first["version"]);
    sandbox.edit("eager/ruleset.ron", r#"["rules.ron"]"#, r#"["rules.ron", "new.ron"]"#);
    assert!(server.state()["error"].as_str().unwrap().contains("there is no file eager/new.ron"));
    assert_eq!(note(), edited);
    sandbox.write("eager/new.ron", "[]");
    assert!(server.state()["error"].is_null());
}

#[test]
fn the_manifest_gives_the_order_that_was_tried() {
    let sandbox = Sandbox::new();
    let (server, before) = (Server::start(&sandbox, "--rules eager"), sandbox.read("eager/ruleset.ron"));
    let query = json!({
        "problem": "(x + 1)^3",
        "moves": [["eager/one", null], ["exponential/plain", "eager/area"], ["power/raise", "exponential/plain"], ["gone", null]],
        "off": ["exponential/plain", "gone"],
    });
    assert_eq!(server.ask("solve", json!({"problem": "(x + 1)^3"}))["result"]["text"], "area(3, x + 1)");
    assert_eq!(server.ask("solve", query.clone())["result"]["text"], "(x + 1)^4/4");
    assert_eq!(server.ask("candidates", query.clone()), json!(["eager/area", "power/raise"]));
    sandbox.write("deep/saved/ruleset.ron", server.ask("manifest", query).as_str().unwrap());
    let listed = sandbox.json("rules --rules deep/saved");
    let names: Vec<_> = listed["rules"].as_array().unwrap().iter().map(|rule| &rule["name"]).collect();
    assert_eq!(names, ["power/raise", "eager/area", "exponential/by-parts", "exponential/tower", "eager/one"]);
    assert_eq!(sandbox.read("eager/ruleset.ron"), before);
}

#[test]
fn the_graph_has_the_alternatives_and_their_costs() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, "--rules eager");
    let graph = server.ask("graph", json!({"problem": "(x + 1)^3 + exp(x)", "strategy": "saturate"}));
    let classes = graph["classes"].as_array().unwrap();
    assert!(classes[0]["ways"][0]["rule"] == "linearity" && classes[0]["ways"][0]["needs"] == json!([1, 2]), "{graph}");
    let ways = &classes.iter().find(|class| class["text"] == "(x + 1)^3").unwrap()["ways"];
    assert!(ways[0]["rule"] == "eager/area" && ways[0]["chosen"] == false && ways[1]["chosen"] == true, "{ways}");
    assert!(ways[1]["cost"].as_u64().unwrap() < ways[0]["cost"].as_u64().unwrap());
}

#[test]
fn a_plot_has_the_values_of_both_functions() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, "--rules small");
    let plot =
        server.ask("plot", json!({"problem": "Int[Sqrt[a*t], {t, 0, b}]", "values": {"a": 4}, "window": [-9, 9]}));
    let (last, near) =
        (plot["x"].as_array().unwrap().len() - 1, |value: &Value, to: f64| (value.as_f64().unwrap() - to).abs() < 1e-9);
    assert!(plot["f"][0].is_null() && near(&plot["f"][last], 6.0) && near(&plot["F"][last], 36.0));
    assert_eq!(plot["bounds"], json!([0.0, plot["parameters"][1]["value"]]));
    let assumed = server.ask("plot", json!({"problem": "exp(k*x)", "assume": "k < -10"}));
    assert!(assumed["parameters"][0]["value"].as_f64().unwrap() <= -10.0);
    assert_eq!(server.post("plot", r#"{"problem": "x", "window": [1, 1]}"#).status, 422);
}

#[test]
fn a_rule_is_shown_as_its_author_wrote_it() {
    let sandbox = Sandbox::new();
    let rule = Server::start(&sandbox, "--rules small").ask("rule", json!({"name": "exponential/by-parts"}));
    let entry = &rule["entry"];
    assert_eq!(entry["left"]["latex"], r"\int x^{n} \mathrm{e}^{a + b x} \, dx");
    assert_eq!(
        entry["right"]["latex"],
        r"\frac{x^{n} \mathrm{e}^{a + b x}}{b} - \frac{n}{b} \int x^{n - 1} \mathrm{e}^{a + b x} \, dx"
    );
    assert_eq!(entry["conditions"][0]["latex"], r"n \in \mathbb{Z}");
    assert_eq!(rule["optional"].as_array().unwrap().len(), 3);
    let source = rule["source"].as_str().unwrap();
    assert!(source.starts_with("Rule(\n    name: \"exponential/by-parts\",") && source.ends_with("],\n)"), "{source}");
}
