package web

import (
	"context"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"testing/fstest"

	"surety/backend/ide/rpc"
)

type echo struct{}

func (echo) Echo(_ context.Context, text string) (string, error) { return text, nil }

func start(t *testing.T, assets fs.FS) (address *url.URL, token string) {
	t.Helper()
	server, err := Listen(":0")
	if err != nil {
		t.Fatal(err)
	}
	ended := make(chan error)
	go func() { ended <- server.Serve(t.Context(), rpc.NewCaller(echo{}), assets) }()
	t.Cleanup(func() {
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	address, _ = url.Parse(server.URL())
	if !server.Local() || address.Hostname() != "127.0.0.1" {
		t.Errorf("without a host it listens on %s", address.Host)
	}
	return address, address.Query().Get("token")
}

func send(t *testing.T, request *http.Request) (*http.Response, string) {
	t.Helper()
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return response, string(body)
}

func TestACallNeedsTheTokenAndThisServersName(t *testing.T) {
	address, token := start(t, nil)
	for name, c := range map[string]struct {
		token, host, origin string
		want                int
	}{
		"as printed":          {token, address.Host, "http://" + address.Host, http.StatusOK},
		"through a tunnel":    {token, "localhost:9000", "http://localhost:9000", http.StatusOK},
		"no token":            {"", address.Host, "", http.StatusUnauthorized},
		"part of the token":   {token[1:], address.Host, "", http.StatusUnauthorized},
		"another name":        {token, "elsewhere.invalid:" + address.Port(), "", http.StatusForbidden},
		"a name that ends so": {token, "localhost.invalid", "", http.StatusForbidden},
		"another site":        {token, address.Host, "http://elsewhere.invalid", http.StatusForbidden},
		"another port":        {token, address.Host, "http://127.0.0.1:1", http.StatusForbidden},
		"a page of no origin": {token, address.Host, "null", http.StatusForbidden},
	} {
		request, _ := http.NewRequest(http.MethodPost, "http://"+address.Host+"/api/Echo", strings.NewReader(`"hello"`))
		request.Host = c.host
		request.Header.Set("Authorization", "Bearer "+c.token)
		request.Header.Set("Origin", c.origin)
		if response, body := send(t, request); response.StatusCode != c.want || strings.Contains(body, "hello") != (c.want == http.StatusOK) {
			t.Errorf("%s: %d %s", name, response.StatusCode, body)
		}
	}
}

type endless struct{}

func (endless) Read(into []byte) (int, error) { return len(into), nil }

func TestAnOversizedRequestIsRefusedUnread(t *testing.T) {
	address, token := start(t, nil)
	request, _ := http.NewRequest(http.MethodPost, "http://"+address.Host+"/api/Echo", io.LimitReader(endless{}, rpc.MaxRequest+1))
	request.ContentLength = rpc.MaxRequest + 1
	request.Header.Set("Authorization", "Bearer "+token)
	request.Header.Set("Expect", "100-continue")
	if response, body := send(t, request); response.StatusCode != http.StatusRequestEntityTooLarge || !strings.Contains(body, "128 MiB") {
		t.Errorf("%d %s", response.StatusCode, body)
	}
}

func TestThePageIsServedOrItsAbsenceExplained(t *testing.T) {
	for want, assets := range map[string]fstest.MapFS{"the page": {"index.html": {Data: []byte("the page")}}, "npm run build": {".gitkeep": {}}} {
		address, _ := start(t, assets)
		request, _ := http.NewRequest(http.MethodGet, address.String(), nil)
		response, body := send(t, request)
		if !strings.Contains(body, want) || !strings.Contains(response.Header.Get("Content-Security-Policy"), "default-src 'none'") {
			t.Errorf("got %q with %v", body, response.Header)
		}
	}
}
