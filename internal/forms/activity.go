package forms

// Activity is what the browser saw happen in a window, which no page can show.
//
// A Fill of a password starts Carried, Requests, Writes and Touched afresh.
// Before the first one, they count from the opening of the window.
type Activity struct {
	// Loads counts the documents committed in the window's top frames. An HTTP redirect is not one.
	Loads int `json:"loads,omitempty"`
	// Posted is set if the present document is the direct answer to a request
	// other than GET. After a 303 it is not.
	Posted bool `json:"posted,omitempty"`
	// Carried is set once a request or WebSocket frame that holds the password
	// filled last has left for the site. A page that hashes it first never sets this.
	Carried bool `json:"carried,omitempty"`
	// Requests counts the requests of any type, and the WebSocket frames, that have left.
	Requests int `json:"requests,omitempty"`
	// Writes counts those of them that may have changed something, since the
	// last Submit, Choose or click of the person's: requests other than GET,
	// HEAD and OPTIONS, navigations of a top frame, and WebSocket frames.
	Writes int `json:"writes,omitempty"`
	// Withheld counts the requests that were failed since the last Try.
	Withheld int `json:"withheld,omitempty"`
	// Touched lists the elements that the person clicked or typed in, each
	// once. They may belong to a document that has gone.
	Touched []Ref `json:"touched,omitempty"`
	// DialogKind is "alert", "confirm" or "prompt" while Page.Dialog is set.
	DialogKind string `json:"dialogKind,omitempty"`
}
