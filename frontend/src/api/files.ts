// Files to and from the user's disk: native dialogs in the window, downloads
// and uploads in a browser.
import type { ide } from './generated'
import { native } from './transport'

function toBase64(content: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve(String(reader.result).replace(/^data:.*?(;base64,|$)/, ''))
    reader.onerror = () => reject(reader.error)
    reader.readAsDataURL(content)
  })
}

/** Hands the user a file. It gives false if they chose not to save it. */
export async function saveFile(name: string, content: Blob | string): Promise<boolean> {
  const blob = new Blob([content])
  const fileName = name.replace(/[\\/:*?"<>|]/g, '-')
  if (native) return (await native.SaveFile(fileName, await toBase64(blob))) !== ''
  const link = document.createElement('a')
  link.href = URL.createObjectURL(blob)
  link.download = fileName
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000)
  return true
}

/** Hands the user a file that the back end made. */
export function saveDownload(download: ide.Download): Promise<boolean> {
  const bytes = Uint8Array.from(atob(download.data), (character) => character.charCodeAt(0))
  return saveFile(download.name, new Blob([bytes]))
}

// In base64 this stays below the back end's limit on a request.
const maxUploadMiB = 90

async function toUploads(files: File[]): Promise<ide.Upload[]> {
  if (files.reduce((size, file) => size + file.size, 0) > maxUploadMiB << 20) {
    throw new Error(`That is more than the limit of ${maxUploadMiB} MiB.`)
  }
  return Promise.all(files.map(async (file) => ({ name: file.name, data: await toBase64(file) })))
}

/** Asks for files; accept lists endings such as ".zip". It gives none if the user cancels. */
export async function chooseFiles(options: { accept?: string; multiple?: boolean } = {}): Promise<ide.Upload[]> {
  const input = Object.assign(document.createElement('input'), { type: 'file', hidden: true, ...options })
  // WebKit may discard an input outside the page while its dialog is open, and the choice with it.
  document.body.append(input)
  await new Promise((resolve) => {
    input.onchange = input.oncancel = resolve
    input.click()
  })
  input.remove()
  return toUploads([...(input.files ?? [])])
}
