// The parts of proto/twohop/v1 that the console reads, as JSON. A field that is zero, false or empty
// is left out, and a 64-bit integer is a string. This file has only types.

/**
 * @typedef {{sequence?: string, settled?: boolean, notices?: string[]}} Header
 * @typedef {{value?: number | string, lower?: number | string, upper?: number | string}} Estimate
 * @typedef {{lower?: number | string, upper?: number | string, exact?: boolean}} Interval
 * @typedef {{vertex: string, hops?: number, degree?: string}} Member
 * @typedef {{members?: Member[], total?: string, nextPageToken?: string}} MemberPage
 * @typedef {{tagged?: string, taggedLower?: string, taggedUpper?: string}} TaggedCount
 * @typedef {Interval & TaggedCount & {found?: boolean, degree?: string, size?: string}} SizeResult
 * @typedef {Interval & {score?: number}} ScoreResult
 * @typedef {Interval & {vertex: string, jaccard?: number}} SimilarVertex
 * @typedef {{vertex: string, score?: number, via?: string[]}} ScoredVertex
 * @typedef {{members?: Member[], total?: string, stoppedEarly?: boolean}} Matches
 * @typedef {{sources?: string[], targets?: string[], times?: number[]}} EdgeBatch
 *
 * @typedef {object} Scope The fields of a request that say which paths and vertices count.
 * @property {string} [direction]
 * @property {number} [maxDegree]
 * @property {{through: string[], among?: string[], tagged?: string}} filter
 *
 * @typedef {object} Settings
 * @property {boolean} [directed]
 * @property {string} [sketchDirection]
 * @property {number} registers
 * @property {number} topCapacity
 * @property {boolean} [inMemory]
 * @property {string} [kafkaTopic]
 * @property {number} [partition]
 * @property {number} partitions
 * @property {number} [windowSeconds]
 * @property {boolean} [eventClock]
 *
 * @typedef {object} Stats
 * @property {Header} header
 * @property {Settings} settings
 * @property {string} [vertices]
 * @property {string} [edges]
 * @property {string} [graphId]
 * @property {string} [kafkaLag]
 * @property {string} [horizon]
 * @property {string} [clockTime]
 * @property {string} address
 * @property {string} [tags]
 * @property {string[]} tagNames The monitor adds these, from a call of Tags.
 *
 * @typedef {Interval & {jaccard?: number, intersection?: Estimate}} JaccardResult
 *
 * @typedef {object} Responses The calls that the console makes. All of them only read.
 * @property {Stats} Stats
 * @property {{vertices?: ScoredVertex[], exact?: boolean, candidatesCutOff?: boolean}} Top
 * @property {{header: Header, results: SizeResult[]}} Size
 * @property {{results: ScoreResult[]}} Score
 * @property {{results: JaccardResult[]}} Jaccard
 * @property {{vertices?: SimilarVertex[], sampled?: boolean, whyEmpty?: string}} Similar
 * @property {{results: {vertices?: ScoredVertex[], complete?: boolean, whyEmpty?: string}[]}} Recommend
 * @property {MemberPage} Neighbours
 * @property {MemberPage} Common
 * @property {Matches} Find
 * @property {{vertices?: string[]}} Path
 * @property {{edges?: EdgeBatch, truncated?: boolean}} Subgraph
 * @property {{counts?: {tag: string}[], tags?: {vertex: string, tag: string}[]}} Tags
 */

export {};
