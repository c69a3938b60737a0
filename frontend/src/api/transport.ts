// One client for both homes of the front end: Wails bindings in the window,
// HTTP in a browser.
import { recall, remember } from '@/cell'
import { CallError, Unreachable } from './errors'
import type { Calls, rpc } from './generated'

export type Method = keyof Calls
export type Request<M extends Method> = Calls[M]['request']
export type Response<M extends Method> = Calls[M]['response']

interface NativeApp {
  Call(id: string, method: string, request: string): Promise<string>
  Abort(id: string): Promise<void>
  Quit(): Promise<void>
  ChooseFolder(title: string): Promise<string>
  SaveFile(name: string, base64: string): Promise<string>
}

declare global {
  interface Window {
    go?: { main: { App: NativeApp } }
    runtime?: {
      EventsOn(name: string, listener: (value: string) => void): () => void
      WindowSetTitle(title: string): void
    }
  }
}

/** The window's own services; undefined in a browser. */
export const native: NativeApp | undefined = window.go?.main.App

// The token leaves the address bar, so that links can be shared and shown.
const givenToken = new URLSearchParams(location.search).get('token')
if (givenToken) {
  remember('token', givenToken)
  history.replaceState(null, '', location.pathname + location.hash)
}

async function overHTTP(method: string, body: string, signal?: AbortSignal): Promise<string> {
  const headers = { Authorization: `Bearer ${recall('token') ?? givenToken}`, 'Content-Type': 'application/json' }
  try {
    return await (await fetch(`/api/${method}`, { method: 'POST', headers, body, signal })).text()
  } catch (cause) {
    signal?.throwIfAborted()
    throw new Unreachable('Surety does not answer. Is “surety serve” still running?', { cause })
  }
}

let nativeCalls = 0

async function inWindow(app: NativeApp, method: string, body: string, signal?: AbortSignal): Promise<string> {
  const id = `${performance.timeOrigin}-${nativeCalls++}`
  const abort = (): void => void app.Abort(id)
  signal?.addEventListener('abort', abort)
  try {
    return await app.Call(id, method, body)
  } finally {
    signal?.removeEventListener('abort', abort)
  }
}

/** A proxy may answer in the back end's place, with a page of its own. */
function parseReply(text: string): rpc.Reply {
  try {
    return JSON.parse(text) as rpc.Reply
  } catch (cause) {
    throw new Unreachable('The answer did not come from Surety. Is “surety serve” still running?', { cause })
  }
}

/** Calls a method of the Go service. Aborting the signal cancels its context. */
export async function call<M extends Method>(method: M, request: Request<M>, signal?: AbortSignal): Promise<Response<M>> {
  const body = JSON.stringify(request)
  const reply = parseReply(await (native ? inWindow(native, method, body, signal) : overHTTP(method, body, signal)))
  signal?.throwIfAborted()
  if (reply.error) throw new CallError(reply.error)
  return reply.result as Response<M>
}
