// The shapes of what the server sends. docs/protocol.md describes them.

/** @import { Box, Vec } from '../base/vectors.js' */
/** @import { Pose } from '../camera/pose.js' */
/** @import { Settings } from '../picture/settings.js' */

/** @typedef {Pose & {name: string}} Viewpoint */

/**
 * @typedef {object} Scene
 * @property {string} name
 * @property {number} faces
 * @property {number} objects
 * @property {number} points
 * @property {number | null} unit Metres in one model unit.
 * @property {boolean} uploaded
 * @property {Box} bounds
 * @property {Box} focus The part worth looking at.
 * @property {Vec} up
 * @property {Pose} start
 * @property {boolean} inside Whether the start view stands in a room.
 * @property {Viewpoint[]} viewpoints
 * @property {string[]} warnings
 */

/**
 * @typedef {object} SceneObject An object, or a group of them. Only a group has a `count`, and it has no place.
 * @property {string} object
 * @property {string} name
 * @property {string | null} class
 * @property {string | null} source_id
 * @property {string[]} [path] The names of the groups that hold it, outermost first.
 * @property {string[]} [groups] Their ids.
 * @property {string | null} class_group The group of all objects of its class.
 * @property {number} [count] The objects in it, at any depth.
 * @property {number} [children] Its rows in the tree.
 * @property {Record<string, Record<string, unknown>>} [properties] By their set's name, then their own.
 * @property {boolean} hidden
 * @property {string | null} color
 * @property {Box | null} bounds
 * @property {Vec} position
 * @property {Vec} rotation
 * @property {Vec} scale
 */

/**
 * @typedef {object} User
 * @property {string} user The id of one connection.
 * @property {string} person The same for all connections from one browser.
 * @property {number} [tab] The same for all connections from one of its tabs.
 * @property {string} name
 * @property {string} color
 * @property {string | null} [follows]
 */

/** @typedef {Pose & Partial<Settings> & {mode?: string}} StoredView A view as notes and published views keep it. */
/** @typedef {{id?: string, text: string, author: string, person: string | null, time: string | null}} Comment */

/**
 * @typedef {object} NoteFields
 * @property {string} object
 * @property {Vec} position
 * @property {string | null} about The object that it is pinned to.
 * @property {string | null} about_name
 * @property {StoredView | null} view
 * @property {Comment[]} replies
 * @property {boolean} resolved
 */

/** @typedef {Comment & NoteFields} Note */
/** @typedef {'view' | 'comment' | 'edit'} Role */
/** @typedef {{link: string, role: Role, name: string | null, expires_at: string | null}} Link */
/** @typedef {{object: string, name: string, view: StoredView}} PublishedView */
/** @typedef {{name: string, elevation: number, top: number, bounds: Box}} Storey Heights are along the scene's up. */
/** @typedef {{centre: Vec, normal: Vec, diameter: number}} Circle */
/** @typedef {{user?: string, object?: string, position: Vec}} Tag */
/** @typedef {{object: string, name: string, point: Vec, normal: Vec, snapped?: string, circle?: Circle}} Pick */
/** @typedef {{origin: Vec, direction: Vec, length: number}} ProbeRay */
/** @typedef {{distance: number, normal: Vec, object?: string} | null} ProbeHit */
/** @typedef {{code: string, message: string, id?: string, seq?: number}} Refusal */

/**
 * @typedef {object} Incoming The fields of each message, by its type.
 * @property {User & {scene: Scene, role: Role, can_manage: boolean, notes: Note[], views: PublishedView[]}} welcome
 * @property {{views: PublishedView[]}} views
 * @property {{users: User[]}} users
 * @property {{notes: Note[]}} notes
 * @property {{seq: number, tags: Tag[]}} tags
 * @property {Pose & {aspect: number}} camera
 * @property {{user: string | null}} following
 * @property {{user: string, state: Record<string, unknown>}} presented
 * @property {{user: string, name: string}} invited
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
 * @property {{eye: Vec, target: Vec}} stand
 * @property {{users: {user: string, eye: Vec, target: Vec}[]}} whereabouts
 */

export {};
