export type * from './generated'
export { chooseFiles, saveDownload, saveFile } from './files'
export { refresh, useCall } from './queries'
export { call, CallError, native } from './transport'
