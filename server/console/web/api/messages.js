// The parts of proto/twohop/v1 that the console reads, as JSON. A field that is zero, false or empty
// is left out, and a 64-bit integer is a string. This file has only types.

/**
 * @typedef {{sequence?: string, settled?: boolean}} Header
 * @typedef {{value?: number | string, lower?: number | string, upper?: number | string}} Estimate
 * @typedef {{lower?: number | string, upper?: number | string, exact?: boolean}} Interval
 * @typedef {{vertex: string, hops?: number, degree?: string}} Member
 * @typedef {{members?: Member[], total?: string, nextPageToken?: string}} MemberPage
 * @typedef {Interval & {found?: boolean, degree?: string, size?: string}} SizeResult
 * @typedef {Interval & {score?: number}} ScoreResult
 * @typedef {Interval & {vertex: string, jaccard?: number}} SimilarVertex
 * @typedef {{vertex: string, score?: number, via?: string[]}} ScoredVertex
 *
 * @typedef {object} Settings
 * @property {boolean} [directed]
 * @property {string} [sketchDirection]
 * @property {number} registers
 * @property {number} topCapacity
 * @property {boolean} [inMemory]
 * @property {string} [kafkaTopic]
 * @property {number} [windowSeconds]
 *
 * @typedef {object} Stats
 * @property {Header} header
 * @property {Settings} settings
 * @property {string} [vertices]
 * @property {string} [edges]
 * @property {string} [graphId]
 * @property {string} [kafkaLag]
 * @property {string} [horizon]
 *
 * @typedef {Interval & {jaccard?: number, intersection?: Estimate}} JaccardResult
 *
 * @typedef {object} Responses The calls that the console makes. All of them only read.
 * @property {Stats} Stats
 * @property {{vertices?: ScoredVertex[], exact?: boolean, candidatesCutOff?: boolean}} Top
 * @property {{results: SizeResult[]}} Size
 * @property {{results: ScoreResult[]}} Score
 * @property {{results: JaccardResult[]}} Jaccard
 * @property {{vertices?: SimilarVertex[], sampled?: boolean, whyEmpty?: string}} Similar
 * @property {{results: {vertices?: ScoredVertex[], complete?: boolean, whyEmpty?: string}[]}} Recommend
 * @property {MemberPage} Neighbours
 * @property {MemberPage} Common
 */

export {};
