// Package client calls a running `surety serve`, as the front end does.
package client

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
)

// Args start a server on a free port of this machine.
var Args = []string{"serve", "--addr", "127.0.0.1:0", "--no-open"}

// ErrRefused is wrapped by the error of a call that the server has answered with one.
var ErrRefused = errors.New("refused")

// Client knows a server's address and token.
type Client struct{ host, token string }

// Await reads the address that a server prints when it starts.
func Await(stdout io.Reader) (Client, error) {
	line, err := bufio.NewReader(stdout).ReadString('\n')
	if err != nil {
		return Client{}, fmt.Errorf("the server printed no address: %w", err)
	}
	address, err := url.Parse(strings.TrimSpace(line[strings.LastIndexByte(line, ' ')+1:]))
	if err != nil {
		return Client{}, err
	}
	return Client{host: address.Host, token: address.Query().Get("token")}, nil
}

// Call sends the request as JSON and decodes the answer into result.
func (c Client) Call(method string, request, result any) error {
	body, err := json.Marshal(request)
	if err != nil {
		return err
	}
	post, err := http.NewRequest(http.MethodPost, "http://"+c.host+"/api/"+method, bytes.NewReader(body))
	if err != nil {
		return err
	}
	post.Header.Set("Authorization", "Bearer "+c.token)
	response, err := http.DefaultClient.Do(post)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	reply := struct {
		Result any
		Error  *struct{ Message string }
	}{Result: result}
	if err := json.NewDecoder(response.Body).Decode(&reply); err != nil {
		return err
	}
	if reply.Error != nil {
		return fmt.Errorf("%s was %w: %s", method, ErrRefused, reply.Error.Message)
	}
	return nil
}
