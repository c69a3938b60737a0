import { fileURLToPath } from 'node:url'
import react from '@vitejs/plugin-react'
import { defineConfig, type Plugin } from 'vite'

// Go embeds dist/, which must therefore hold a file even in a fresh clone.
const keepFolder: Plugin = {
  name: 'keep-folder',
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: '.gitkeep', source: '' })
  },
}

export default defineConfig({
  plugins: [react(), keepFolder],
  resolve: { alias: { '@': fileURLToPath(new URL('src', import.meta.url)) } },
  // The files come from the program itself, never over a network.
  build: { chunkSizeWarningLimit: 2000, reportCompressedSize: false },
})
