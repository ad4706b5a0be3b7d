import { HttpError } from '../errors/errors.js'
import { repairLatin1 } from '../input/charset.js'
import { fs } from '../support/node-modules.js'
import { isObject, isPlainObject, listOf, type Data } from '../support/objects.js'
import { mediaTypeOf } from './media-type.js'
import { OnDisk, type Part } from './part.js'

/** What the host's own parsers and plugins have made of a body. */
export interface ParsedByHost {
  readonly body: unknown
  /** The copy of the bytes that some keep. */
  readonly rawBody?: unknown
  /** Wherever else they may have put uploads: one, a list, or either by field name. */
  readonly files?: readonly unknown[]
  /** What the body has been. A client's JSON may be in there, so only what a client cannot forge is believed. */
  readonly history?: readonly unknown[]
}

/** The fields and the uploads of a multipart body, in whichever way a plugin has left them. */
export function uploadsIn({ body, files = [], history = [] }: ParsedByHost): { fields: unknown; parts: Part[] } {
  const apart = files.flatMap((holder) => filesIn(holder)).map(([name, file]) => partOf(name, file))
  if (!isPlainObject(body)) return { fields: body, parts: apart }
  const earlier = history.filter(isPlainObject).flatMap((each) => Object.values(each).flat())
  if (earlier.some((each) => isPluginPart(each, 'field') && each.valueTruncated)) throw cutShort('field')
  const described = earlier.filter((each) => isPluginPart(each, 'file'))
  const parts: Part[] = []
  const fields = Object.entries(body).flatMap(([name, sent]) => {
    const values = listOf(sent).flatMap((value) => {
      if (!Buffer.isBuffer(value) && !isPluginPart(value, 'file')) {
        return [isPluginPart(value, 'field') ? valueOf(value) : value]
      }
      // With 'keyValues', @fastify/multipart leaves bare bytes, and their names only in what it had made before.
      const file = Buffer.isBuffer(value) ? described.find((each) => each._buf === value) : value
      parts.push(partOf(name, file ?? { filename: name, buffer: value }))
      return []
    })
    return values.length === 0 ? [] : [[name, Array.isArray(sent) ? values : values[0]]]
  })
  return { fields: Object.fromEntries(fields), parts: [...parts, ...apart] }
}

/** With `parseNested`, express-fileupload nests files as their names say. */
function filesIn(holder: unknown, name?: string): [name: string, file: Data][] {
  if (isFile(holder)) {
    const field = typeof holder.fieldname === 'string' ? holder.fieldname : name
    return field === undefined ? [] : [[field, holder]]
  }
  if (Array.isArray(holder)) {
    return holder.flatMap((each, at) => filesIn(each, name === undefined || isFile(each) ? name : `${name}[${at}]`))
  }
  if (!isPlainObject(holder)) return []
  return Object.entries(holder).flatMap(([key, each]) => filesIn(each, name === undefined ? key : `${name}.${key}`))
}

/** A field may be called `mimetype` too, but then it holds a file. */
function isFile(value: unknown): value is Data {
  return isObject(value) && 'mimetype' in value && !isObject(value.mimetype)
}

/** A part as @fastify/multipart describes it. It refers to all the parts, which a client's JSON cannot. */
function isPluginPart(value: unknown, type: 'file' | 'field'): value is Data {
  if (!isObject(value) || value.type !== type || !isObject(value.fields)) return false
  return listOf(value.fields[String(value.fieldname)]).includes(value)
}

function valueOf({ value, valueTruncated }: Data): unknown {
  if (valueTruncated) throw cutShort('field')
  return value
}

/** The names are those of multer, @fastify/multipart, express-fileupload and formidable, in that order. */
function partOf(name: string, file: Data): Part {
  if (file.truncated || (isObject(file.file) && file.file.truncated)) throw cutShort('file')
  const path = [file.path, file.tempFilePath, file.filepath].find((each) => typeof each === 'string' && each !== '')
  const content =
    typeof path === 'string'
      ? new OnDisk(path, fs().statSync(path).size)
      : [file.buffer, file._buf, file.data].find(Buffer.isBuffer)
  if (!content) {
    throw new TypeError(
      "The app's upload plugin has kept no bytes of a file. Use memory or disk storage, or take the plugin off this route.",
    )
  }
  const filename = file.originalname ?? file.filename ?? file.name ?? file.originalFilename ?? ''
  // multer reads names as Latin-1 unless it is told otherwise.
  return {
    name: repairLatin1(name),
    filename: repairLatin1(String(filename)),
    media: mediaTypeOf(String(file.mimetype ?? '')),
    content,
  }
}

function cutShort(what: string): HttpError {
  return new HttpError(413, `A ${what} is larger than the server takes`)
}
