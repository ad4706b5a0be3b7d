import { connect, type Socket } from 'node:net'

/** Keeps some loopback connections busy with requests until `next` gives none, and tells `onAnswer` each status. */
export async function load(
  port: number,
  connections: number,
  next: () => Buffer | undefined,
  onAnswer: (status: number) => void,
): Promise<void> {
  const run = (socket: Socket): Promise<void> =>
    new Promise((resolve, reject) => {
      let received = ''
      const send = (): void => {
        const request = next()
        if (request) socket.write(request)
        else socket.end(resolve)
      }
      socket.setEncoding('latin1').on('error', reject).on('connect', send)
      socket.on('end', () => reject(new Error('The server closed a connection.')))
      socket.on('data', (text: string) => {
        received += text
        const headEnd = received.indexOf('\r\n\r\n')
        if (headEnd < 0 || received.length < headEnd + 4 + Number(/content-length: (\d+)/i.exec(received)?.[1] ?? 0)) {
          return
        }
        onAnswer(Number(received.slice(9, 12)))
        received = ''
        send()
      })
    })
  await Promise.all(Array.from({ length: connections }, () => run(connect(port, '127.0.0.1').setNoDelay())))
}
