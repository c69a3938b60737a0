import { useSyncExternalStore } from 'react'

/** A value that lives outside React and that components can follow. */
export interface Cell<T> {
  get: () => T
  set: (value: T) => void
  subscribe: (listener: () => void) => () => void
}

export function cell<T>(value: T): Cell<T> {
  const listeners = new Set<() => void>()
  return {
    get: () => value,
    set(next) {
      value = next
      listeners.forEach((listener) => listener())
    },
    subscribe(listener) {
      listeners.add(listener)
      return () => listeners.delete(listener)
    },
  }
}

export function useCell<T>(source: Cell<T>): T {
  return useSyncExternalStore(source.subscribe, source.get)
}

/** Reads from the browser's storage, which may be switched off. */
export function recall(key: string): string | null {
  try {
    return localStorage.getItem(`surety.${key}`)
  } catch {
    return null
  }
}

/** Writes to the browser's storage if it can; null forgets. */
export function remember(key: string, value: string | null): void {
  try {
    if (value === null) localStorage.removeItem(`surety.${key}`)
    else localStorage.setItem(`surety.${key}`, value)
  } catch {
    // It is full or switched off; the workspace holds everything that was saved.
  }
}
