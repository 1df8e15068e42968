// The shapes of what the server sends. docs/protocol.md describes them.

/** @import { Box, Vec } from '../base/vectors.js' */
/** @import { Pose } from '../camera/pose.js' */

/** @typedef {Pose & {name: string}} Viewpoint */

/**
 * @typedef {object} Scene
 * @property {string} name
 * @property {number} faces
 * @property {number} objects
 * @property {Box} bounds
 * @property {Box} focus The part worth looking at.
 * @property {Vec} up
 * @property {Pose} start
 * @property {boolean} inside Whether the start view stands in a room.
 * @property {Viewpoint[]} viewpoints
 * @property {string[]} warnings
 */

/**
 * @typedef {object} SceneObject
 * @property {string} object
 * @property {string} name
 * @property {boolean} hidden
 * @property {string | null} color
 * @property {Box | null} bounds
 * @property {Vec} position
 * @property {Vec} rotation
 * @property {Vec} scale
 */

/** @typedef {{user: string, name: string, color: string}} User */
/** @typedef {{object: string, text: string, position: Vec, author: string}} Note */
/** @typedef {{user?: string, object?: string, position: Vec}} Tag */
/** @typedef {{object: string, name: string, point: Vec, normal: Vec}} Pick */
/** @typedef {{origin: Vec, direction: Vec, length: number}} ProbeRay */
/** @typedef {{distance: number, normal: Vec} | null} ProbeHit */
/** @typedef {{code: string, message: string, id?: string, seq?: number}} Refusal */

/**
 * @typedef {object} Incoming The fields of each message, by its type.
 * @property {User & {scene: Scene, can_edit: boolean, notes: Note[]}} welcome
 * @property {{users: User[]}} users
 * @property {{notes: Note[]}} notes
 * @property {{seq: number, tags: Tag[]}} tags
 * @property {Pose & {aspect: number}} camera
 * @property {{user: string | null}} following
 * @property {{user: string, position: Vec}} pointed
 * @property {{by: 'link' | 'server' | null}} limit
 * @property {{id: string, op: string, object: string, revision: number}} edited
 * @property {import('../picture/frame.js').FrameNotice} frame
 * @property {Refusal} error
 */

/**
 * @typedef {object} Answers The fields of the answer to each question, by the question's type.
 * @property {Pick | {object: null}} pick
 * @property {Pose} locate
 * @property {{hits: ProbeHit[]}} probe
 */

export {};
