package forms

// Activity is what the browser saw happen in a window, which no page can show.
type Activity struct {
	// Loads counts the documents committed in the window's top frames. An HTTP redirect is not one.
	Loads int `json:"loads,omitempty"`
	// Posted is set if the present document is the direct answer to a request
	// other than GET. After a 303 it is not.
	Posted bool `json:"posted,omitempty"`
	// Carried is set once a request or WebSocket frame that holds a password of
	// the form filled last has left for the site. The next form begins with the
	// first Fill of a password after a press, a submit or a load. A page that
	// hashes the password first never sets this.
	Carried bool `json:"carried,omitempty"`
	// Requests counts the requests of any type, and the WebSocket frames, that
	// have left since the window opened.
	Requests int `json:"requests,omitempty"`
	// Writes counts those of them that may have changed something, since the last
	// Fill of a password, Submit, Choose or click of the person's: requests other
	// than GET, HEAD and OPTIONS, navigations of a top frame, and WebSocket frames.
	Writes int `json:"writes,omitempty"`
	// Withheld counts the requests that were failed since the last Try.
	Withheld int `json:"withheld,omitempty"`
	// Touched lists the elements that the person clicked or typed in since the
	// last Fill of a password, each once. They may belong to a document that has gone.
	Touched []Ref `json:"touched,omitempty"`
	// DialogKind is "alert", "confirm" or "prompt" while Page.Dialog is set.
	DialogKind string `json:"dialogKind,omitempty"`
}
