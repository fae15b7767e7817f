package browser

import (
	"encoding/json"
	"net/http"
	"regexp"
	"strings"
)

// isGraphQLQuery reports a POST that plainly only reads: a GraphQL request
// whose text is there to be read, and has no operation but queries.
func (r outgoing) isGraphQLQuery() bool {
	// Some servers prefer an operation in the address to the one in the body.
	if r.Method != http.MethodPost || r.address().Query().Has("query") {
		return false
	}
	body := strings.TrimSpace(r.body())
	mediaType, _, _ := strings.Cut(r.header("Content-Type"), ";")
	if mediaType == "application/graphql" {
		return hasOnlyQueries(body)
	}

	if !strings.HasPrefix(body, "[") {
		body = "[" + body + "]"
	}
	var batch []map[string]json.RawMessage
	err := json.Unmarshal([]byte(body), &batch)
	if err != nil || len(batch) == 0 {
		return false
	}
	for _, members := range batch {
		if !isQueryRequest(members) {
			return false
		}
	}
	return true
}

func isQueryRequest(members map[string]json.RawMessage) bool {
	for name := range members {
		switch name {
		case "query", "operationName", "variables", "extensions":
		default:
			return false // it is some other API, or names a stored operation
		}
	}
	var document string
	err := json.Unmarshal(members["query"], &document)
	return err == nil && hasOnlyQueries(document)
}

// graphQLToken matches a comment, a block string, a string, a name, or any other character that counts.
var graphQLToken = regexp.MustCompile(`#[^\r\n]*|"""(?s:\\"""|.)*?"""|"(?:\\.|[^"\\\r\n])*"|\w+|[^\s,]`)

// hasOnlyQueries reports a GraphQL document made of queries and their fragments.
func hasOnlyQueries(document string) bool {
	queries, depth := 0, 0
	inDefinition := false
	for _, token := range graphQLToken.FindAllString(document, -1) {
		if strings.HasPrefix(token, "#") {
			continue
		}
		if !inDefinition {
			switch token {
			case "query", "{":
				queries++
			case "fragment":
			default:
				return false
			}
			inDefinition = true
		}
		switch token {
		case "{", "(":
			depth++
		case ")":
			depth--
		case "}":
			depth--
			inDefinition = depth > 0
		case `"`:
			return false // a string that never ends
		}
		if depth < 0 {
			return false
		}
	}
	return queries > 0 && !inDefinition
}
