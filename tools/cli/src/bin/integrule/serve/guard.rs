//! What every request must pass, and the headers of every response.

use oxhttp::model::header::{self, HeaderName, HeaderValue};
use oxhttp::model::{Body, Method, Request, Response, StatusCode};
use serde_json::{Value, json};
use std::io::Read;
use std::time::{Duration, Instant};

const MOST_BYTES: usize = 256 << 10;
const TIME_FOR_A_BODY: Duration = Duration::from_secs(5);
/// Of a body that is too large, so much is read and dropped, since closing with unread bytes would lose the refusal.
const MOST_BYTES_DROPPED: usize = 32 << 20;
/// KaTeX sets styles on its elements. No script can come from anywhere but the server's own files.
const POLICY: &str = "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; \
    font-src data:; img-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

pub struct Reply {
    pub status: StatusCode,
    pub kind: &'static str,
    pub body: Body,
}

impl Reply {
    pub fn json(status: StatusCode, value: &Value) -> Self {
        Self { status, kind: "application/json", body: value.to_string().into() }
    }

    pub fn refusal(status: StatusCode, message: impl Into<String>) -> Self {
        Self::json(status, &json!({"error": {"message": message.into()}}))
    }
}

/// Hands `route` the path of a request that passes, and its body if it is a POST.
pub fn respond(request: &mut Request<Body>, port: u16, route: impl Fn(&str, Option<&[u8]>) -> Reply) -> Response<Body> {
    let body = read(std::mem::replace(request.body_mut(), Body::empty()));
    // One request for each connection, so that what is left of a body is never taken for the next.
    request.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
    let Reply { status, kind, body } = match admit(request, port).and(body) {
        Ok(body) => route(request.uri().path(), (request.method() == Method::POST).then_some(&body)),
        Err(refusal) => refusal,
    };
    let headers = [
        ("content-type", kind),
        ("content-security-policy", POLICY),
        ("x-content-type-options", "nosniff"),
        ("cross-origin-resource-policy", "same-origin"),
        ("cache-control", "no-store"),
    ];
    let mut response = Response::new(body);
    *response.status_mut() = status;
    response
        .headers_mut()
        .extend(headers.map(|(name, value)| (HeaderName::from_static(name), HeaderValue::from_static(value))));
    response
}

/// Another site can make a browser send a request here, or point a name of its own at this address.
fn admit(request: &Request<Body>, port: u16) -> Result<(), Reply> {
    let values =
        |name: &str| request.headers().get_all(name).into_iter().map(|value| value.to_str().unwrap_or_default());
    let is_own = |host: &str| {
        let (name, given) = host.rsplit_once(':').unwrap_or((host, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && given == port.to_string()
    };
    let require =
        |holds: bool, status, message: &str| if holds { Ok(()) } else { Err(Reply::refusal(status, message)) };
    let target = request.uri().authority().map_or("", |authority| authority.as_str());
    let names_this = is_own(target) && values("host").count() == 1 && values("host").all(is_own);
    require(names_this, StatusCode::FORBIDDEN, &format!("the host must be 127.0.0.1:{port} or localhost:{port}"))?;
    // A link from elsewhere may open the page, but may ask it nothing.
    let is_from_page = values("origin").all(|origin| origin.strip_prefix("http://").is_some_and(is_own))
        && (request.uri().path() == "/" || values("sec-fetch-site").all(|site| matches!(site, "same-origin" | "none")));
    require(is_from_page, StatusCode::FORBIDDEN, "requests from other origins are refused")?;
    require(
        matches!(*request.method(), Method::GET | Method::POST),
        StatusCode::METHOD_NOT_ALLOWED,
        "use GET or POST",
    )?;
    let is_json = values("content-type").any(|kind| kind.split(';').next() == Some("application/json"));
    require(
        is_json || request.method() == Method::GET,
        StatusCode::UNSUPPORTED_MEDIA_TYPE,
        "the body must be application/json",
    )
}

fn read(mut body: Body) -> Result<Vec<u8>, Reply> {
    let (start, declared) = (Instant::now(), body.len().unwrap_or(0));
    let (mut bytes, mut total, mut chunk) = (Vec::new(), 0, [0; 16 << 10]);
    let is_whole = loop {
        let has_time = start.elapsed() < TIME_FOR_A_BODY && total.max(declared as usize) <= MOST_BYTES_DROPPED;
        let Some(Ok(count)) = has_time.then(|| body.read(&mut chunk)) else { break false };
        if count == 0 {
            break true;
        }
        total += count;
        bytes.extend(if total <= MOST_BYTES { &chunk[..count] } else { &[] });
    };
    if declared.max(total as u64) > MOST_BYTES as u64 {
        let message = format!("the request passes the limit of {} KiB", MOST_BYTES >> 10);
        return Err(Reply::refusal(StatusCode::PAYLOAD_TOO_LARGE, message));
    }
    is_whole
        .then_some(bytes)
        .ok_or_else(|| Reply::refusal(StatusCode::REQUEST_TIMEOUT, "the body did not arrive whole and in time"))
}
